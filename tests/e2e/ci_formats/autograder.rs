//! The Gradescope zip, unpacked into the container's folders and run.
#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;

use serde_json::Value;

use super::{BROKEN, CASES, RIGHT, assert_is_a_fault_without_a_score};
use crate::support::{Desk, Said, repo, skip};

struct Container(Desk);

impl Container {
    fn built_from(desk: Desk, options: &str) -> Self {
        desk.run(&format!("autograder upload.zip --cases cases {options}")).exits(0);
        let mut zip = zip::ZipArchive::new(File::open(desk.path("upload.zip")).unwrap()).unwrap();
        zip.extract(desk.path("autograder/source")).unwrap();
        fs::copy(
            desk.path("autograder/source/run_autograder"),
            desk.path("autograder/run_autograder"),
        )
        .unwrap();
        fs::remove_dir_all(desk.path("cases")).unwrap();
        desk.write("autograder/submission_metadata.json", "{}");
        // As in the container, the way down to these folders is open to everyone.
        set_mode(desk.path("").parent().unwrap(), 0o755);
        Self(desk)
    }

    fn grade(&self, files: &[(&str, &str)], layers_off: &str) -> Value {
        let _ = fs::remove_dir_all(self.0.path("autograder/submission"));
        files.iter().for_each(|(name, text)| {
            _ = self.0.write(&format!("autograder/submission/{name}"), text)
        });
        let mut script = self.0.program("bash");
        Said::by(script.arg("autograder/run_autograder").env("MATCHGRADE_SANDBOX_OFF", layers_off))
            .exits(0);
        self.0.read_json("autograder/results/results.json")
    }

    fn set_up(&self, installed: &[(&str, &str)]) -> (Said, String) {
        self.set_up_with("apt-get", installed)
    }

    /// Runs `setup.sh` where only the `installed` compilers exist. Returns what it asked of the
    /// package `manager`, `curl` and `ln`, which are stand-ins that only take notes.
    fn set_up_with(&self, manager: &str, installed: &[(&str, &str)]) -> (Said, String) {
        let tools = self.0.path("tools");
        let _ = fs::remove_dir_all(&tools);
        self.0.write("asked", "");
        let note = format!("echo \"${{0##*/}} $*\" >> '{}'", self.0.path("asked").display());
        for (name, body) in [(manager, &*note), ("ln", &note), ("curl", &format!("{note}; exit 7"))]
            .iter()
            .chain(installed)
        {
            self.0.write(&format!("tools/{name}"), format!("#!/bin/sh\n{body}\n"));
            set_mode(&tools.join(name), 0o755);
        }
        for name in ["chmod", "dirname", "sh"] {
            let places = ["/usr/bin", "/bin"].map(|folder| Path::new(folder).join(name));
            symlink(places.iter().find(|place| place.exists()).unwrap(), tools.join(name)).unwrap();
        }
        let said = Said::by(
            self.0.program("/bin/bash").arg("autograder/source/setup.sh").env("PATH", tools),
        );
        (said, self.0.read("asked"))
    }
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
}

fn echo_assignment() -> Desk {
    let desk = Desk::new();
    desk.write("cases/assignment.toml", CASES);
    desk
}

#[test]
fn there_is_always_a_results_file_and_it_says_what_happened() {
    let desk = echo_assignment();
    desk.write(
        "cases/more.toml",
        "[[case]]\nname = 'file'\nargs = ['3']\nstdout = { file = 'data/3.txt' }\n",
    );
    desk.write("cases/data/3.txt", "3").write("cases/last-year/grades.csv", "ada,100");
    let container = Container::built_from(desk, "");
    assert!(!container.0.path("autograder/source/assignment/last-year").exists());

    assert_eq!(container.grade(&[("echo.sh", RIGHT)], "")["score"], 5.0);
    let own_cases = "name = 'Mine'\n[[case]]\nname = 'free'\nstdout = ''\npoints = 100\n";
    let cheat = container.grade(&[("quiet.sh", "#!/bin/sh\n"), ("assignment.toml", own_cases)], "");
    assert_eq!((&cheat["score"], cheat["tests"].as_array().unwrap().len()), (&0.0.into(), 4));
    let broken = container.grade(&[("main.rs", BROKEN)], "");
    assert!(
        broken["score"] == 0.0 && broken["output"].as_str().unwrap().contains("mismatched types")
    );
    assert_eq!(container.grade(&[], "")["extra_data"]["status"], "nothing-to-grade");

    container.0.write("autograder/source/assignment/more.toml", "[[case]]\ntext = sesame");
    let bad_assignment = container.grade(&[("echo.sh", RIGHT)], "");
    assert_is_a_fault_without_a_score(&bad_assignment);
    assert!(!bad_assignment["output"].to_string().contains("sesame"));
    for ending in ["echo '{\"score\": 1'; kill -9 $$", "exit 0"] {
        fs::remove_file(container.0.path("autograder/source/matchgrade")).unwrap();
        container.0.write("autograder/source/matchgrade", format!("#!/bin/sh\n{ending}\n"));
        assert_is_a_fault_without_a_score(&container.grade(&[("echo.sh", RIGHT)], ""));
    }
}

#[test]
fn as_root_without_landlock_or_namespaces_the_folders_stay_private_and_timing_works() {
    if !rustix::process::geteuid().is_root() {
        skip("Gradescope runs as root, and this test does not");
        return;
    }
    let desk = Desk::new();
    let cases = "name = 'Timed'\nmethods = ['numeric']\nspeed = { factor = 100 }\n\
        [[case]]\nname = 'long'\ntimed = true\ntext = { random = 'ab', length = 300_000 }\npattern = 'abbaabbaabba'\n\
        [[case]]\nname = 'spy'\nargs = ['spy']\nstdout = 'done'\n";
    desk.write("cases/assignment.toml", cases);
    let container = Container::built_from(desk, "");
    let root = container.0.path("autograder").display().to_string();
    let spy = format!(
        "#!/bin/sh\nfor file in run_autograder source/assignment/assignment.toml source/matchgrade \
         results/results.json submission_metadata.json; do head -c1 {root}/$file >/dev/null && echo $file; done\n\
         touch {root}/results/mine && echo wrote\nexit 0\n"
    );
    let report = container.grade(&[("spy.sh", &spy)], "landlock,namespaces");
    let seen = report["tests"][1]["output"].as_str().unwrap_or_else(|| panic!("{report:#}"));
    assert!(seen.ends_with("printed:  run_autograder"), "{seen}");

    let honest =
        fs::read_to_string(repo("submissions/string-matching/honest-textbook.rs")).unwrap();
    let report = container.grade(&[("matcher.rs", &honest)], "landlock,namespaces");
    assert_eq!(report["tests"][0]["status"], "passed", "{report:#}");
}

#[test]
fn setup_installs_only_what_is_asked_for_and_missing() {
    let desk = echo_assignment();
    desk.write("cases/assignment.toml", format!("checker = 'judge.py'\n{CASES}"))
        .write("cases/judge.py", "exit(42)");
    let container = Container::built_from(desk, "--language cpp,rust");
    let (cc, cargo, new_rust) = (("cc", ""), ("cargo", ""), ("rustc", "echo rustc 1.85.0"));

    let (said, asked) = container.set_up(&[cc, cargo, new_rust]);
    said.exits(0);
    assert_eq!(
        asked,
        "apt-get update\napt-get install --yes --no-install-recommends g++ python3\n"
    );
    let (said, asked) = container.set_up(&[cc, cargo, new_rust, ("g++", ""), ("python3", "")]);
    assert_eq!((said.code, &*asked), (Some(0), ""));
    // An old Rust is replaced, and a download that fails must fail the image's build.
    let (said, asked) = container.set_up(&[cc, cargo, ("rustc", "echo rustc 1.75.0")]);
    assert!(said.code != Some(0) && asked.ends_with("https://sh.rustup.rs\n"), "{asked}");
}

#[test]
fn setup_uses_the_images_own_package_manager_and_refuses_an_old_java() {
    let container = Container::built_from(echo_assignment(), "--language cpp,java");
    let (said, asked) = container.set_up_with("dnf", &[]);
    said.exits(0);
    assert_eq!(asked, "dnf install --assumeyes gcc-c++ java-17-openjdk-devel libasan\n");
    container.set_up_with("other", &[]).0.exits(1).says("none of apt-get");
    let (said, asked) = container.set_up(&[("g++", ""), ("javac", "echo javac 1.8.0_392 >&2")]);
    said.exits(1).says("javac is older than 11");
    assert!(asked.ends_with("openjdk-17-jdk-headless\n"), "{asked}");
}

#[test]
fn an_executable_that_would_not_start_there_is_refused_or_warned_of() {
    let desk = echo_assignment();
    let mut needs_new_glibc = b"\x7fELF\x02\x01".to_vec();
    needs_new_glibc.resize(120, 0);
    for (at, value) in [(18, 62), (32, 64), (54, 56), (56, 1), (64, 3)] {
        needs_new_glibc[at] = value;
    }
    desk.write("new", [&needs_new_glibc[..], b"GLIBC_2.39\0"].concat())
        .write("mac", b"\xcf\xfa\xed\xfe");
    desk.run("autograder a.zip --executable mac").exits(2).says("not a Linux executable");
    desk.run("autograder cases/assignment.toml").exits(2).says("must end in .zip");
    assert!(!desk.path("a.zip").exists());
    let said = desk.run("autograder a.zip --cases cases --executable new").exits(0);
    said.says("needs glibc 2.39").says("scripts/build-portable").says("rust, cpp, c, java, python");

    let (said, asked) = Container::built_from(desk, "--executable new").set_up(&[]);
    said.exits(1).says("scripts/build-portable");
    assert_eq!(asked, "");
}
