//! Java.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::build_folder::{BuildJob, OUT, Step, source_path};
use super::failure::{BuildError, BuildFailure};
use super::language::Toolchain;
use super::probe::{self, Tool};
use super::runnable::Launch;
use crate::common::files::{Files, file_name};
use crate::common::junk::BUILT;
use crate::common::shell::{ByHand, THEN, make_folder, shell_file, shell_line, shell_word};
use crate::program::{Program, Sources};
use crate::sandbox::Fault;

/// For every JVM: no threads that sample in the background, nothing written to /tmp,
/// room for deep recursion, and none of its own warnings on standard output.
const JVM: &[&str] = &[
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:-UsePerfData",
    "-XX:+DisableAttachMechanism",
    "-XX:+DisplayVMOutputToStderr",
    "-Xlog:disable",
    "-Xshare:auto",
    "-Xss64m",
    "-Dfile.encoding=UTF-8",
];

/// It starts no threads, whose time would count as the program's.
const COLLECTOR: &str = "-XX:+UseSerialGC";

/// The JVM encodes file names by the locale.
const LOCALE: (&str, &str) = ("LC_ALL", "C.UTF-8");

pub struct Jdk {
    javac: Tool,
    java: PathBuf,
}

impl Jdk {
    pub fn find() -> Result<Self, Fault> {
        let shim = probe::require(&["javac"], "install a Java Development Kit")?;
        // A JDK says its version in a file, which saves starting a JVM to ask.
        let home = probe::prefix(&probe::real(&shim)).to_owned();
        let release = std::fs::read_to_string(home.join("release")).unwrap_or_default();
        let (home, version) = match setting(&release, "JAVA_VERSION=") {
            Some(version) => (home, version),
            None => {
                let said = probe::ask(&shim, &["-J-XshowSettings:properties", "-version"])?;
                let found = setting(&said, "java.home = ").zip(setting(&said, "java.version = "));
                let unknown = || Fault(format!("{} does not say where its JDK is", shim.display()));
                found.map(|(home, version)| (home.into(), version)).ok_or_else(unknown)?
            }
        };
        let mut read = probe::below(&home, &["bin", "lib", "conf", "release"]);
        // Distributions move the settings to a folder of /etc and leave links to them.
        for (link, depth) in [("lib/jvm.cfg", 1), ("conf/security/java.security", 2)] {
            let target = probe::real(&home.join(link));
            let folder = target.ancestors().nth(depth).filter(|_| !target.starts_with(&home));
            read.extend(folder.filter(|folder| folder.components().count() > 2).map(Into::into));
        }
        let javac = Tool::new(
            probe::program_in(&home.join("bin"), "javac"),
            read,
            format!("Java {version}"),
        );
        let java = probe::program_in(&home.join("bin"), "java");
        if !probe::is_program(&java) {
            return Err(Fault(format!("{} is missing; install the JDK again", java.display())));
        }
        Ok(Self { javac, java })
    }
}

fn setting(text: &str, key: &str) -> Option<String> {
    text.lines().find_map(|line| Some(line.trim().strip_prefix(key)?.trim_matches('"').to_owned()))
}

/// What the JVM may need besides its heap.
const OWN_MEGABYTES: u64 = 64;

/// Below this the JVM's needs and its heap do not both fit.
pub const LEAST_MEMORY: u64 = (2 * OWN_MEGABYTES) << 20;

/// Leaves the JVM room for itself, so that `OutOfMemoryError` comes just before the limit.
fn heap_megabytes(limit: u64) -> u64 {
    let megabytes = limit >> 20;
    megabytes.saturating_sub(OWN_MEGABYTES).max(megabytes / 2).max(8)
}

fn usual_flags(limit: u64) -> Vec<OsString> {
    let heap = heap_megabytes(limit);
    // The defaults go by the machine's memory, and would make timings go by it too.
    let (start, young) = (heap.min(64), (heap / 8).clamp(2, 32));
    [format!("-Xmx{heap}m"), format!("-Xms{start}m"), format!("-Xmn{young}m"), COLLECTOR.into()]
        .map(Into::into)
        .into()
}

/// These halve the cost of a tiny run. No compiler is started, and before Java 19 only G1 maps the
/// JDK's archive of ready-made objects. What fits this heap surely fits the usual one.
fn light_flags(limit: u64) -> Vec<OsString> {
    let heap = format!("-Xmx{}m", (heap_megabytes(limit) / 2).min(128));
    let lean = "-Xint -XX:+UseG1GC -XX:ParallelGCThreads=1 -XX:+ExitOnOutOfMemoryError";
    lean.split(' ').chain([&*heap]).map(Into::into).collect()
}

impl Toolchain for Jdk {
    fn tool(&self) -> &Tool {
        &self.javac
    }

    fn build(&self, job: &BuildJob, sources: &Sources) -> Result<Files, BuildError> {
        // javac is done before the optimising JIT compiler could pay for itself.
        let jvm = JVM.iter().chain(&[COLLECTOR, "-XX:TieredStopAtLevel=1", "-Xmx1g"]);
        let step = Step::new(&self.javac)
            .env(LOCALE)
            .args(jvm.map(|flag| format!("-J{flag}")))
            .args(["-encoding", "UTF-8", "-proc:none", "-nowarn", "-Xmaxerrs", "10"])
            // Otherwise the first `+` on strings has the JVM generate code, in every run.
            .args(["-XDstringConcat=inline"])
            .args(["-classpath", OUT, "-d", OUT])
            .args(&job.program.flags)
            .args(sources.units.iter().map(|unit| source_path(unit)));
        let mut folder = job.folder()?;
        folder.run(step)?;
        if sources.main_class.is_none() {
            let log = "error: no class has the method `public static void main(String[] args)`";
            return Err(BuildError::Failed(BuildFailure { log: log.into(), errors: Vec::new() }));
        }
        folder.take_all()
    }

    fn launch(&self, program: &Program, sources: &Sources, folder: &Path) -> Launch {
        let class = sources.main_class.as_deref().unwrap_or_default();
        let step = Step::beside(&self.javac, self.java.clone())
            .env(LOCALE)
            .args(JVM)
            // The JVM heeds neither TMPDIR nor HOME.
            .args(cfg!(windows).then_some("-Dline.separator=\n"))
            .args(["-Djava.io.tmpdir=.", "-Duser.home=.", "-classpath"])
            .args([folder, class.as_ref()]);
        let mut by_hand = ByHand::new(&["java", "-cp"], BUILT, &[class]);
        let mut javac = shell_line(&format!("javac -d {BUILT}"), &program.flags);
        for unit in &sources.units {
            let mut file = shell_file(program.own_path(unit));
            if program.own_path(unit) != unit {
                // javac takes a public class only from a file of its name.
                let copy = shell_word(&format!("{BUILT}/{}", file_name(unit)));
                by_hand.build += &format!("{}{THEN}cp {file} {copy}{THEN}", make_folder(BUILT));
                file = copy;
            }
            javac += &format!(" {file}");
        }
        by_hand.build += &javac;
        Launch {
            memory_flags: usual_flags,
            light_flags: Some(light_flags),
            ..Launch::new(step, by_hand)
        }
    }

    fn sample(&self) -> (&'static str, &'static str) {
        let text = r#"import java.nio.file.*;

public class Sample {
    public static void main(String[] args) throws Exception {
        Path own = Paths.get(System.getProperty("java.class.path"), "Sample.class");
        System.out.println("bytes " + Files.readAllBytes(own).length);
    }
}
"#;
        ("Sample.java", text)
    }

    fn starts_slowly(&self) -> bool {
        true
    }
}
