//! The same files get the same mark, or the instructor gets a flag.

use super::{DOUBLE, desk, doubler};
use crate::support::{have, script};

#[test]
fn a_few_hangs_cost_only_their_own_cases() {
    let hangs = script("read n; while [ $n -lt 3 ]; do :; done; echo ok");
    // With these first, the method is given up before any other case has run.
    let mut toml = "[limits]\ntime = '100ms'\nwall = '30s'\nskip_after = 1\n".to_owned();
    for n in 0..20 {
        toml += &format!("[[case]]\nname = 'c{n}'\nstdin = \"{n}\\n\"\nstdout = 'ok'\n");
    }
    let desk = desk(&toml);
    desk.write("class/a.sh", hangs);
    let report = desk.run("grade class --format json").exits(0).only();
    assert_eq!(report["score"], 17.0, "{report:#}");
    desk.run("grade class").says("0 builds and 0 runs");
}

#[test]
fn a_verdict_that_changes_is_flagged_and_the_flag_is_kept() {
    let desk = desk(&format!("{DOUBLE}count = 30"));
    // Ten repeats show nothing once in 1,024 times, and three such programs all but never.
    for id in ["a", "b", "c"] {
        let coin = format!("echo $((42 + $(od -An -N1 -tu1 /dev/urandom) % 2)) # {id}");
        desk.write(&format!("class/{id}.sh"), coin);
    }
    for _cached in [false, true] {
        desk.run("grade class").exits(0).says("depends on luck");
    }
    desk.write("steady.sh", "echo 43").run("check steady.sh").exits(1).never_says("run to run");
}

#[test]
fn memory_that_is_never_set_gives_one_mark_or_a_flag() {
    if !have("gcc") {
        return;
    }
    let desk = desk(&format!("{DOUBLE}count = 16"));
    let work =
        "void *volatile p = malloc(4); free(p); volatile int *unset = malloc(4); n += *unset % 2;";
    desk.write("a.c", doubler(work));
    let [first, second] = [(); 2].map(|()| desk.run("check a.c --no-cache --format json").only());
    assert!(
        first["cases"] == second["cases"] || first["flags"].is_array(),
        "{first:#}\n{second:#}"
    );
}

#[test]
fn a_case_that_only_just_runs_out_of_time_is_flagged() {
    if !have("gcc") {
        return;
    }
    let desk = desk(&format!("{DOUBLE}time = '400ms'\nwall = '30s'"));
    let busy = doubler("while (clock() < CLOCKS_PER_SEC / 100 * 44) {}");
    desk.write("a.c", format!("#include <time.h>\n{busy}"));
    let report = desk.run("check a.c --format json").exits(1).only();
    assert!(report["flags"][0].as_str().unwrap().contains("a quarter more"), "{report:#}");
}
