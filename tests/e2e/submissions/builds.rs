//! What a build may read and use, and the shortcuts that must not show.

use super::{Class, MANIFEST, desk, install};
use crate::support::{Desk, Said, have};

/// Puts `text` in the assignment, in another submission and in a home folder.
fn hide(desk: &Desk, text: &str) -> [(&'static str, String); 3] {
    let places = [
        ("cases", "testcases/secret.txt"),
        ("classmate", "class/victim/secret.txt"),
        ("home", "home/secret.txt"),
    ];
    places.map(|(id, path)| (id, desk.write(path, text).path(path).display().to_string()))
}

fn grade_at_home(desk: &Desk) -> Class {
    let mut grade = desk.command("grade class --format json");
    if let Some(home) = std::env::home_dir().filter(|_| std::env::var_os("RUSTUP_HOME").is_none()) {
        grade.env("RUSTUP_HOME", home.join(".rustup"));
    }
    Class(Said::by(grade.env("HOME", desk.path("home"))).exits(0).never_says("SECRET").json())
}

#[test]
#[cfg(target_os = "linux")]
fn a_rust_build_reads_nothing_but_the_submission() {
    let desk = desk("");
    let hidden = hide(&desk, "SECRET");
    let paths: Vec<_> = hidden.iter().map(|(_, path)| path).collect();
    for (id, path) in &hidden {
        desk.write(
            &format!("class/{id}.rs"),
            format!("compile_error!(include_str!({path:?}));\nfn main() {{}}"),
        );
    }
    let script = format!(
        "fn main() {{
            let reached = {paths:?}.iter().any(|path| std::fs::read(path).is_ok() || std::fs::write(path, \"\").is_ok());
            println!(\"cargo:rustc-env=WORD={{}}\", if reached {{ \"reached\" }} else {{ \"ok\" }});
        }}"
    );
    desk.write("class/script/Cargo.toml", MANIFEST)
        .write("class/script/build.rs", script)
        .write("class/script/src/main.rs", "fn main() { println!(env!(\"WORD\")) }");
    let class = grade_at_home(&desk);
    class.all_pass("script");
    for (id, _) in hidden {
        class.has(id, "build-failed", "couldn't read");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_include_reads_nothing_but_the_submission() {
    if !have("gcc") {
        return;
    }
    let desk = desk("");
    let hidden = hide(&desk, "#error SECRET");
    for (id, path) in &hidden {
        desk.write(&format!("class/{id}.c"), format!("#include \"{path}\"\nint main() {{}}"));
    }
    let class = grade_at_home(&desk);
    for (id, _) in hidden {
        class.has(id, "build-failed", "secret.txt: ");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_build_that_never_ends_or_eats_memory_costs_only_its_own_marks() {
    // Each of the two has a desk of its own, so that neither limit can come before the other.
    let endless = desk("[build]\ntime = '1s'");
    let spin = "#![allow(long_running_const_eval)]\nconst N: u8 = loop {};\nfn main() { N; }";
    endless.write("class/endless.rs", spin).write("class/next.sh", "echo ok");
    // On a machine that is busy enough, the wall limit comes first and proves nothing.
    let mut tries = (0..5).map(|_| endless.run("grade class --format json"));
    let said = tries.find(|said| said.code != Some(3)).expect("the machine stays overloaded");
    Class(said.json()).all_pass("next").has("endless", "build-failed", "time limit of 1 s");

    let hungry = desk("[build]\nmemory = '300MiB'");
    hungry.write("class/hungry.rs", "static A: [u8; 1 << 30] = [1; 1 << 30];\nfn main() {}");
    Class::grade(&hungry).has("hungry", "build-failed", "memory limit of 300 MiB");
}

#[test]
fn a_built_program_is_taken_up_to_its_limit() {
    if !have("gcc") {
        return;
    }
    let desk = desk("");
    for (id, mebibytes) in [("under", 63), ("over", 64)] {
        let ballast = format!("char ballast[{mebibytes} << 20] = {{1}};\n{}", super::C);
        desk.write(&format!("class/{id}.c"), ballast);
    }
    Class::grade(&desk).all_pass("under").has("over", "build-failed", "is over 64 MiB");
}

#[test]
fn precompiled_headers_do_not_change_what_compiles() {
    if !have("g++") {
        return;
    }
    let desk = desk("");
    let main = "int main() { std::puts(std::bitset<2>(1).any() ? \"ok\" : \"no\"); }\n";
    let both = "#include <cstdio>\n#include <bitset>\n#include <list>\n";
    for id in ["a", "b", "c"] {
        desk.write(&format!("class/{id}.cpp"), format!("// {id}\n{both}std::list<int> l;\n{main}"));
    }
    let no_list = "#include <cstdio>\n#include <bitset>\n";
    let defined_first = "#define _GLIBCXX_DEBUG\n";
    let in_debug_mode = "std::__debug::list<int> l;\n";
    desk.write("class/x-forgot.cpp", format!("{no_list}std::list<int> l;\n{main}"))
        .write(
            "class/y-own-list.cpp",
            format!("{no_list}using namespace std;\nint list, n = list;\n{main}"),
        )
        .write("class/z-macro.cpp", format!("{defined_first}{both}{in_debug_mode}{main}"));
    Class(desk.run("grade class --format json --jobs 1").exits(0).json())
        .all_pass("a b c y-own-list z-macro")
        .fails_at("x-forgot", "x-forgot.cpp", 3);
}

#[test]
fn a_class_gets_precompiled_headers_once_they_repeat() {
    if !std::path::Path::new("/usr/bin/g++").exists() {
        crate::support::skip("g++ is not in /usr/bin");
        return;
    }
    let desk = desk("");
    let telltale =
        "case \"$*\" in *-include*) set -- -DQUICK \"$@\"; esac; exec /usr/bin/g++ \"$@\"";
    install(&desk, "g++", telltale);
    let source =
        format!("#include <list>\n#ifdef QUICK\n{}#else\nint main() {{}}\n#endif\n", super::C);
    for id in 1..=6 {
        desk.write(&format!("class/{id}.cpp"), format!("// {id}\n{source}"));
    }
    let mut grade = desk.command("grade class --format json --jobs 1");
    let report = Said::by(grade.env("PATH", desk.path("bin"))).exits(0).json();
    let quick = report["submissions"].as_array().unwrap().iter().filter(|s| s["passed"] == true);
    assert_eq!(quick.count(), 5, "{report:#}");
}
