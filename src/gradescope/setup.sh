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

packages=()
rustup=false
for toolchain in $toolchains; do
    case $toolchain in
    c) have gcc || packages+=(gcc libc6-dev) ;;
    cpp) have g++ || packages+=(g++) ;;
    java) have_java || packages+=(openjdk-17-jdk-headless) ;;
    python) have python3 || packages+=(python3) ;;
    valgrind) have valgrind || packages+=(valgrind) ;;
    rust)
        have cc || packages+=(gcc libc6-dev)
        have_rust || { rustup=true && packages+=(ca-certificates curl); }
        ;;
    esac
done

if ((${#packages[@]} > 0)); then
    export DEBIAN_FRONTEND=noninteractive
    apt-get update
    apt-get install --yes --no-install-recommends "${packages[@]}"
fi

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
