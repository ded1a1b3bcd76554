//! Names of signals, whose numbers differ between systems.

macro_rules! named {
    ($($signal:ident)*) => { &[$((libc::$signal, stringify!($signal))),*] };
}

#[cfg(windows)]
const NAMES: &[(i32, &str)] = named! { SIGILL SIGABRT SIGFPE SIGSEGV };

#[cfg(unix)]
const NAMES: &[(i32, &str)] = named! {
    SIGHUP SIGINT SIGQUIT SIGILL SIGTRAP SIGABRT SIGBUS SIGFPE SIGKILL SIGUSR1 SIGSEGV
    SIGUSR2 SIGPIPE SIGALRM SIGTERM SIGSTOP SIGXCPU SIGXFSZ SIGVTALRM SIGPROF SIGSYS
};

/// `SIGSEGV` and the like; `signal 40` for one without a common name.
pub fn signal_name(signal: i32) -> String {
    let known = NAMES.iter().find(|(number, _)| *number == signal);
    known.map_or_else(|| format!("signal {signal}"), |(_, name)| (*name).to_owned())
}
