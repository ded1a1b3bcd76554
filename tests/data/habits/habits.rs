//! Ordinary things that first-year Rust programs do. Arguments: the habit, an input file, a name.
use std::{env, fs, io, path::PathBuf, thread};

fn round_trip(path: PathBuf) -> String {
    fs::write(&path, "42").unwrap();
    let text = fs::read_to_string(&path).unwrap();
    fs::remove_file(path).unwrap();
    text
}

fn main() {
    let args: Vec<String> = env::args().collect();
    let said = match args[1].as_str() {
        "update-input" => {
            let file = fs::File::options().read(true).write(true).open(&args[2]);
            io::read_to_string(file.unwrap()).unwrap()
        }
        "temp-dir" => round_trip(env::temp_dir().join(&args[3])),
        "tmp-by-name" => round_trip(PathBuf::from("/tmp").join(&args[3])),
        _ => thread::Builder::new().stack_size(1 << 30).spawn(|| "deep".into()).unwrap().join().unwrap(),
    };
    println!("{}", said);
}
