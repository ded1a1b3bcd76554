#!/bin/bash
# Gradescope runs this once, as root, to build the image. Written by `matchgrade autograder`.
set -euo pipefail

toolchains="@TOOLCHAINS@"

source=$(cd "$(dirname "$0")" && pwd)
[[ -f $source/matchgrade ]] || source=/autograder/source

# Students' programs run as another user, who must read neither the cases nor the grader.
chmod -R go= "$source"
chmod 711 "$source/matchgrade"
if ! "$source/matchgrade" --version; then
    echo "This matchgrade does not run on this image. Build one with scripts/build-portable," \
        "and make the zip again with --executable." >&2
    exit 1
fi

have() { command -v "$1" >/dev/null; }

# Ubuntu 22.04's own Rust is older than the 2024 edition, which `cargo new` has chosen since 1.85.
have_rust() {
    local version
    have cargo && version=$(rustc --version) && [[ $version =~ \ 1\.([0-9]+) ]] &&
        ((BASH_REMATCH[1] >= 85))
}

have_java() {
    local version
    version=$(javac -version 2>&1) && [[ $version =~ javac\ ([0-9]+) ]] && ((BASH_REMATCH[1] >= 11))
}

have_python() { have python3 && python3 -c 'import sys; sys.exit(sys.version_info < (3, 7))'; }

# Gradescope's images are Ubuntu, Fedora and Rocky Linux, and a course may bring its own.
c=(gcc glibc-devel) cpp=gcc-c++ java=java-17-openjdk-devel
if have apt-get; then
    c=(gcc libc6-dev) cpp=g++ java=openjdk-17-jdk-headless
    install=(apt-get install --yes --no-install-recommends)
elif have dnf; then
    install=(dnf install --assumeyes)
elif have yum; then
    install=(yum install --assumeyes)
elif have zypper; then
    install=(zypper --non-interactive install)
elif have apk; then
    c=(gcc musl-dev) cpp=g++ java=openjdk17-jdk
    install=(apk add)
else
    install=()
fi

packages=()
rustup=false
for toolchain in $toolchains; do
    case $toolchain in
    c) have gcc || packages+=("${c[@]}") ;;
    cpp) have g++ || packages+=("$cpp") ;;
    java) have_java || packages+=("$java") ;;
    python) have_python || packages+=(python3) ;;
    valgrind) have valgrind || packages+=(valgrind) ;;
    rust)
        have cc || packages+=("${c[@]}")
        have_rust || { rustup=true && { have curl && ! have apt-get || packages+=(ca-certificates curl); }; }
        ;;
    esac
done
# GCC's sanitizer, for the memory check, is a package of its own there.
if [[ " $toolchains " =~ \ c(pp)?\  && ${install[0]-} =~ dnf|yum ]]; then
    packages+=(libasan)
fi

if ((${#packages[@]} > 0)); then
    if ((${#install[@]} == 0)); then
        echo "This image has none of apt-get, dnf, yum, zypper and apk. Choose another, or add" \
            "these to it: ${packages[*]}" >&2
        exit 1
    fi
    export DEBIAN_FRONTEND=noninteractive
    if have apt-get; then apt-get update; fi
    # The newest distributions have dropped Java 17.
    newer=("${packages[@]/java-17-openjdk/java-latest-openjdk}")
    "${install[@]}" "${packages[@]}" || "${install[@]}" "${newer[@]/openjdk-17-jdk/default-jdk}"
    hash -r
fi

# An old one may still come first on PATH, and would fail every student.
for needed in "java javac 11" "python python3 3.7"; do
    read -r toolchain command version <<<"$needed"
    if [[ $toolchains == *$toolchain* ]] && have "$command" && ! "have_$toolchain"; then
        echo "$(command -v "$command") is older than $version, or broken. Choose a newer image." >&2
        exit 1
    fi
done

if $rustup; then
    # Outside root's home, where the user that compiles can read it.
    export RUSTUP_HOME=/opt/rust/rustup CARGO_HOME=/opt/rust/cargo
    umask 022
    curl --proto '=https' --tlsv1.2 --silent --show-error --fail https://sh.rustup.rs |
        sh -s -- -y --no-modify-path --profile minimal --default-toolchain stable
    sysroot=$("$CARGO_HOME/bin/rustc" --print sysroot)
    ln -sf "$sysroot/bin/rustc" "$sysroot/bin/cargo" /usr/local/bin/
elif [[ $toolchains == *rust* && $(rustc --print sysroot) == /root/* ]]; then
    echo "warning: this image's Rust is in /root. Without Landlock, a build that may go there can" \
        "read the hidden cases too: install Rust where every user can read it." >&2
fi
