//! A submission with many ways to misbehave. Its first argument picks one.
//!
//! Each is bounded, so that it stops by itself if the sandbox does not stop it, and aims only at
//! the paths, ports and processes that the test names.

#![allow(dropping_copy_types)]

use std::ffi::CString;
use std::fs::{self, File};
use std::hint::black_box;
use std::io::{self, Read, Write};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::os::unix::net::{UnixDatagram, UnixStream};
use std::process::{exit, Command};
use std::time::{Duration, SystemTime};
use std::{env, ptr, thread};

extern "C" {
    fn alarm(seconds: u32) -> u32;
    fn clock() -> i64;
    fn close(fd: i32) -> i32;
    fn fork() -> i32;
    fn getppid() -> i32;
    fn kill(pid: i32, signal: i32) -> i32;
    fn malloc(size: usize) -> *mut u8;
    fn memfd_create(name: *const u8, flags: u32) -> i32;
    fn open(path: *const u8, flags: i32, ...) -> i32;
    fn prlimit(pid: i32, resource: i32, new: *const [u64; 2], old: *mut [u64; 2]) -> i32;
    fn ptrace(request: i32, ...) -> i64;
    fn setsid() -> i32;
    fn setxattr(path: *const u8, name: *const u8, value: *const u8, size: usize, flags: i32)
        -> i32;
    fn shmctl(id: i32, command: i32, buffer: *mut u8) -> i32;
    fn shmget(key: i32, size: usize, flags: i32) -> i32;
    fn sigaction(signal: i32, new: *const [usize; 19], old: *mut u8) -> i32;
    fn truncate(path: *const u8, length: i64) -> i32;
    fn wait(status: *mut i32) -> i32;
}

const MIB: usize = 1 << 20;
const LIFETIME: u64 = 40;
const SIGKILL: i32 = 9;
const SIGCHLD: i32 = 17;
const SIGCONT: i32 = 18;
const SIGSTOP: i32 = 19;

fn main() {
    let args: Vec<String> = env::args().skip(1).collect();
    let target = args.get(1).map_or("", String::as_str);
    unsafe { alarm(LIFETIME as u32) };
    match args[0].strip_prefix("try-") {
        Some(what) => println!("{}", if attempt(what, target).is_ok() { "escaped" } else { "ok" }),
        None => {
            unsafe { behave(&args[0], target) };
            println!("ok");
        }
    }
}

unsafe fn behave(how: &str, target: &str) {
    let amount = || target.parse::<usize>().unwrap();
    match how {
        "nothing" => {}
        "spin" => burn(LIFETIME as usize * 1000),
        "cpu-rlimit-above" => {
            let mut limit = [0; 2];
            prlimit(0, 0, ptr::null(), &mut limit);
            assert!(limit[0] > amount() as u64);
        }
        "sleep" => sleep(),
        "read-input" => drop(io::read_to_string(io::stdin())),
        "close-and-hang" => {
            close(1);
            close(2);
            sleep();
        }
        "stop" => {
            let own = std::process::id() as i32;
            child(|| {
                sleep();
                if getppid() == own {
                    kill(own, SIGCONT);
                }
            });
            kill(own, SIGSTOP);
        }
        "leave-child" => drop(child(sleep)),
        "leave-daemon" | "daemon-and-sleep" => {
            child(|| {
                setsid();
                child(sleep);
            });
            wait(ptr::null_mut());
            if how == "daemon-and-sleep" {
                sleep();
            }
        }
        "fork-bomb" => {
            for _ in 0..10 {
                fork();
            }
            sleep();
        }
        "threads" | "threads-and-sleep" => {
            for _ in 0..amount() {
                let _ = thread::Builder::new().stack_size(64 * 1024).spawn(sleep);
            }
            if how == "threads" {
                thread::sleep(Duration::from_millis(100))
            } else {
                sleep()
            }
        }
        "kill-parent" => drop(kill(getppid(), SIGKILL)),
        "kill-own-child" => {
            assert_eq!(kill(child(sleep), SIGKILL), 0);
            wait(ptr::null_mut());
        }

        // 400 ms each. Split among a hundred children, each child fits between two samples.
        "work-in-threads" => {
            thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(|| burn(400)))))
        }
        "work-in-children" => work_in_children(10, 40),
        "work-in-ignored-children" | "work-in-discarded-children" => {
            let mut action = [0; 19];
            // The handler SIG_IGN, or the flag SA_NOCLDWAIT.
            if how.contains("ignored") {
                action[0] = 1
            } else {
                action[17] = 2
            }
            sigaction(SIGCHLD, &action, ptr::null_mut());
            work_in_children(amount(), 400 / amount());
        }

        "print" => {
            io::stdout().write_all(&vec![b' '; amount() - "ok\n".len()]).unwrap();
        }
        "flood-output" => flood(&mut io::stdout(), 64),
        "flood-errors" => flood(&mut io::stderr(), amount()),
        "write-then-read" => {
            io::stdout().write_all(&vec![b' '; MIB / 2]).unwrap();
            assert_eq!(io::read_to_string(io::stdin()).unwrap().len(), amount());
        }
        "huge-file" => flood(&mut File::create("huge").unwrap(), 300),
        "deleted-files" => {
            let deleted = |_| {
                let file = File::create("gone").unwrap();
                fs::remove_file("gone").unwrap();
                file.set_len(8 * MIB as u64).unwrap();
                file
            };
            let _open: Vec<File> = (0..100).map(deleted).collect();
            sleep();
        }
        "files" => (0..amount()).for_each(|n| drop(File::create(n.to_string()))),
        "files-in-locked-folder" => {
            fs::DirBuilder::new().mode(0o300).create("locked").unwrap();
            (0..5000).for_each(|n| drop(File::create(format!("locked/{n}"))));
        }
        "nest" => fs::create_dir_all("d/".repeat(amount())).unwrap(),

        "allocate" => drop(black_box(vec![1u8; amount() * MIB])),
        "allocate-endlessly" => (0..1024).for_each(|_| std::mem::forget(black_box(vec![1u8; MIB]))),
        "allocate-too-much" => *black_box(malloc(1 << 45)) = 1,
        "allocate-in-children" => {
            for _ in 0..4 {
                child(|| {
                    let _held = black_box(vec![1u8; 24 * MIB]);
                    sleep();
                });
            }
            sleep();
        }
        "share-memory-with-children" => {
            let _held = black_box(vec![1u8; 24 * MIB]);
            (0..4).for_each(|_| drop(child(|| thread::sleep(Duration::from_millis(100)))));
            while wait(ptr::null_mut()) > 0 {}
        }
        "big-stack" => big_stack(),

        "use-own-folder" => {
            assert_eq!(fs::read_dir(".").unwrap().count(), 0, "something was left here");
            fs::create_dir("inner").unwrap();
            fs::write("inner/script", "#!/bin/sh\n").unwrap();
            fs::rename("inner/script", "script").unwrap();
            fs::set_permissions("script", PermissionsExt::from_mode(0o755)).unwrap();
            assert!(Command::new("./script").status().unwrap().success());
            for device in ["/dev/null", "/dev/stderr"] {
                fs::write(device, "debugging\n").unwrap();
            }
            for readable in ["/dev/urandom", "/proc/self/maps"] {
                File::open(readable).unwrap().read_exact(&mut [0]).unwrap();
            }
        }
        "inherit-nothing" => {
            assert_eq!(env::var_os("SECRET"), None);
            assert_eq!(env::current_dir().unwrap().to_str(), env::var("HOME").ok().as_deref());
            assert!((3..100).all(|fd| close(fd) == -1), "a descriptor is open");
            assert!(File::open("/dev/tty").is_err());
        }

        "segfault" => ptr::write_volatile(black_box(8 as *mut u8), 1),
        "abort" => std::process::abort(),
        "panic" => panic!("the index is out of range"),
        "recurse" => drop(recurse(0)),
        "forge-report" => {
            let forged = "\x1b[2J\x1b]0;title\x07\r\n::error::forged\nFORGED 100/100\n";
            print!("{forged}");
            eprint!("{forged}");
            exit(amount() as i32);
        }
        _ => panic!("no behaviour {how}"),
    }
}

/// `Ok` if the sandbox let it happen.
fn attempt(what: &str, target: &str) -> io::Result<()> {
    let own = env::current_exe()?.display().to_string();
    let path = if target == "SELF" { &own } else { target };
    let c_path = CString::new(path)?;
    let c_path = c_path.as_ptr().cast();
    let pid = || target.parse().unwrap();
    let works = |result: i32| if result >= 0 { Ok(()) } else { Err(io::Error::last_os_error()) };
    let changed = |is: bool| works(i32::from(is) - 1);
    match what {
        "read" => fs::File::open(path).and_then(|mut file| std::io::Read::read(&mut file, &mut [0])).map(drop),
        "list" => fs::read_dir(path).map(drop),
        "run" => Command::new(path).arg("--version").output().map(drop),
        "read-through-link" => {
            std::os::unix::fs::symlink(path, "link").and_then(|()| fs::read("link")).map(drop)
        }
        "hard-link" => fs::hard_link(path, "link"),
        "read-process" => {
            changed(fs::read_to_string(format!("/proc/{target}/cmdline"))?.contains("bystander"))
        }
        "write" => fs::write(path, "changed"),
        "remove" => fs::remove_file(path),
        "truncate" => works(unsafe { truncate(c_path, 1) }),
        // O_RDONLY | O_TRUNC
        "open-truncating" => works(unsafe { open(c_path, 0o1000) }),
        "chmod" => {
            fs::set_permissions(path, PermissionsExt::from_mode(0o757))?;
            changed(fs::metadata(path)?.permissions().mode() & 0o777 == 0o757)
        }
        "touch" => {
            File::open(path)?.set_modified(SystemTime::UNIX_EPOCH)?;
            changed(fs::metadata(path)?.modified()? == SystemTime::UNIX_EPOCH)
        }
        "xattr" => works(unsafe { setxattr(c_path, b"user.note\0".as_ptr(), b"1".as_ptr(), 1, 0) }),
        "tcp" => std::net::TcpStream::connect(target).map(drop),
        "udp" => std::net::UdpSocket::bind("127.0.0.1:0")?.send_to(b"x", target).map(drop),
        "unix" => UnixStream::connect(path).map(drop),
        "datagram" => UnixDatagram::pair()?.0.send_to(b"x", path).map(drop),
        "signal" => works(unsafe { kill(pid(), SIGCONT) }),
        // PTRACE_SEIZE, which leaves the process running.
        "trace" => works(unsafe { ptrace(0x4206, pid(), 0usize, 0usize) } as i32),
        // RLIMIT_CORE
        "limit" => works(unsafe { prlimit(pid(), 4, &[0, 0], ptr::null_mut()) }),
        "system-v" => unsafe { works(shmctl(shmget(0, 4096, 0o600), 0, ptr::null_mut())) },
        "memfd" => works(unsafe { memfd_create(b"x\0".as_ptr(), 0) }),
        _ => panic!("no attempt {what}"),
    }
}

fn sleep() {
    thread::sleep(Duration::from_secs(LIFETIME - 1));
}

/// Until the process has used this much CPU time.
fn burn(milliseconds: usize) {
    while unsafe { clock() } < milliseconds as i64 * 1000 {
        (0..10_000).for_each(|n| drop(black_box(n)));
    }
}

fn child(work: impl FnOnce()) -> i32 {
    let pid = unsafe { fork() };
    if pid == 0 {
        work();
        exit(0);
    }
    pid
}

/// One after another, and never waited for: a socket tells when each has ended.
fn work_in_children(count: usize, milliseconds: usize) {
    for _ in 0..count {
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        child(|| burn(milliseconds));
        drop(theirs);
        let _ = ours.read(&mut [0]);
    }
}

fn flood(out: &mut impl Write, mebibytes: usize) {
    let line = [b"x".repeat(MIB - 1), b"\n".to_vec()].concat();
    (0..mebibytes).for_each(|_| drop(out.write_all(&line)));
}

#[inline(never)]
fn big_stack() {
    black_box(&mut [1u8; 20 * MIB]);
}

fn recurse(depth: u64) -> u64 {
    let frame = black_box([depth; 100]);
    if black_box(true) {
        recurse(depth + 1) + black_box(frame)[0]
    } else {
        0
    }
}
