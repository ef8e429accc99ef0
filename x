#!/usr/bin/env bash
# Builds, runs and tests Leaf from a checkout, first installing what is missing.
set -euo pipefail

usage() {
  cat <<'END'
usage: ./x COMMAND [ARGS...]

  run FILE [ARGS...]   build the compiler, then `leaf run FILE ARGS...`
  build                build the compiler, and print where it is
  test [FILTER]        run the unit tests, tests/ and lit/, or those whose names hold FILTER
  lit [ARGS...]        run lit/ alone
  valgrind [FILTER]    run the cases about memory and generators under valgrind, one at a time
  bench [ARGS...]      time the programs of tests/bench against their peers
  fuzz [WHAT] [ARGS]   test at length: programs, json, parse or check; alone, all four
  fmt [--check]        format the Leaf source, but for tests that depend on their layout
  dist                 make a tarball and a .deb in target/dist
  install-test [WAYS]  try each way of installing: tarball, deb and cargo
  setup                only install what building and testing need
END
}

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
target=${CARGO_TARGET_DIR:-$root/target}
[[ $target == /* ]] || target=$PWD/$target
export CARGO_TARGET_DIR=$target

llvm_version=22
llvm=${LLVM_SYS_221_PREFIX:-/usr/lib/llvm-$llvm_version}
missing=()

say() { printf 'x: %s\n' "$*" >&2; }

fail() {
  say "$1"
  shift
  [[ $# -eq 0 ]] || printf '   %s\n' "$@" >&2
  exit 1
}

has() { command -v "$1" >/dev/null; }

has_python_module() { python3 -c "import $1" 2>/dev/null; }

# `cc` prints a library's whole path if it knows the library, and the bare name if not.
has_library() { has cc && [[ $(cc "-print-file-name=$1") == /* ]]; }

# need PACKAGE TEST...: notes the Debian package unless the test passes. Tests look for files, so
# that they hold on other distributions too.
need() {
  local package=$1
  shift
  "$@" || missing+=("$package")
}

need_to_build() {
  need gcc has cc
  need libc6-dev has_library crt1.o
  need g++ has_library libstdc++.so
  if [[ -z ${LLVM_SYS_221_PREFIX:-} ]]; then
    need "llvm-$llvm_version-dev" test -e "$llvm/lib/libLLVMCore.a"
    need "libpolly-$llvm_version-dev" test -e "$llvm/lib/libPolly.a"
  elif [[ ! -x $llvm/bin/llvm-config ]]; then
    fail "LLVM_SYS_221_PREFIX is $llvm, which has no bin/llvm-config." "Correct it, or unset it."
  fi
  need libzstd-dev has_library libzstd.so
  need zlib1g-dev has_library libz.so
  need libffi-dev has_library libffi.so
  need libxml2-dev has_library libxml2.so
}

need_to_test() {
  need_to_build
  need "llvm-$llvm_version-tools" test -x "$llvm/bin/FileCheck"
  need "llvm-$llvm_version" test -x "$llvm/bin/opt"
  need python3 has python3
  need python3-venv has_python_module ensurepip
  need make has make
  need bsdutils has script
  need valgrind has valgrind
  need gdb has gdb
}

as_root() {
  if [[ $EUID -eq 0 ]]; then "$@"; else sudo "$@"; fi
}

install_missing() {
  [[ ${#missing[@]} -gt 0 ]] || return 0
  has apt-get || fail "some things are missing, and there is no apt-get to install them with." \
    "Their Debian packages are: ${missing[*]}" \
    "If LLVM $llvm_version is not in $llvm, set LLVM_SYS_221_PREFIX to its folder."
  local by_hand="As root, run: apt-get update && apt-get install ${missing[*]}"
  [[ $EUID -eq 0 ]] || has sudo || fail "some packages are missing, and there is no sudo." "$by_hand"

  say "installing ${missing[*]}"
  as_root apt-get update -qq >&2 || say "could not update the package lists; trying the old ones"
  local package unknown=()
  for package in "${missing[@]}"; do
    [[ $(LC_ALL=C apt-cache policy "$package") == *"Candidate: "[0-9]* ]] || unknown+=("$package")
  done
  [[ ${#unknown[@]} -eq 0 ]] || fail "this distribution has no package for: ${unknown[*]}" \
    "The LLVM project has its own packages for Debian and Ubuntu. Add its repository for" \
    "version $llvm_version, as https://apt.llvm.org describes, and run this command again." \
    "Or unpack LLVM $llvm_version anywhere, and set LLVM_SYS_221_PREFIX to that folder."
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null ||
    fail "the installation failed." "$by_hand"
  missing=()
}

# prepare build|test
prepare() {
  has cargo || PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
  has cargo || fail "Rust is not installed." "Get it from https://rustup.rs, and run this command again."
  "need_to_$1"
  install_missing
}

# in_workspace COMMAND...: the arguments of `run` stay relative to the caller's folder.
in_workspace() { (cd "$root" && "$@"); }

build_release() {
  prepare build
  [[ -x $target/release/leaf ]] || say "building the compiler, which takes a few minutes the first time"
  in_workspace cargo build --release --locked "$@"
}

# The selection is the same everywhere, since another would build the dependencies again.
cargo_test() { in_workspace cargo test --workspace --locked "$@"; }

run_lit() {
  local lit=$llvm/bin/lit
  [[ -x $lit ]] || lit=$(command -v lit) || fail "LLVM's lit is missing." "Run: pip install lit"
  "$lit" --succinct --verbose --param "leaf=$target/debug/leaf" --param "llvm=$llvm" "$@"
}

# The Python environment of the client that tests the language server.
lsp_client=$target/lsp-client

install_lsp_client() {
  local wanted=$root/tests/lsp/requirements.txt installed=$lsp_client/requirements.txt
  ! cmp -s "$wanted" "$installed" || return 0
  say "installing pytest-lsp into $lsp_client"
  { python3 -m venv --clear "$lsp_client" && "$lsp_client/bin/pip" install --quiet -r "$wanted"; } >&2 ||
    fail "the installation failed." "The tests of the language server need Python 3.11 or later."
  cp "$wanted" "$installed"
}

# pytest exits with 5 when the filter leaves no test.
run_lsp_tests() {
  install_lsp_client
  LEAF=$target/debug/leaf "$lsp_client/bin/python" -m pytest --quiet -k "${1:-}" "$root/tests/lsp" ||
    [[ $? -eq 5 ]]
}

command_run() {
  if [[ -x $target/release/leaf ]]; then build_release --quiet; else build_release; fi
  exec "$target/release/leaf" run "$@"
}

command_build() {
  build_release
  echo "$target/release/leaf"
}

command_test() {
  prepare test
  local status=0
  cargo_test --no-fail-fast -- --quiet "$@" || status=1
  run_lit --allow-empty-runs --filter "${1:-.}" "$root/lit" || status=1
  run_lsp_tests "${1:-}" || status=1
  return "$status"
}

command_lit() {
  prepare test
  cargo_test --no-run --quiet
  run_lit "${@:-$root/lit}"
}

command_valgrind() {
  prepare test
  LEAF_VALGRIND=1 cargo_test --test harness -- --test-threads=1 "valgrind::${1:-}"
}

command_bench() {
  need python3 has python3
  build_release
  exec "$root/tests/bench/compare" --leaf "$target/release/leaf" "$@"
}

run_generator() {
  [[ -n ${LEAF_BINARY:-} ]] || build_release
  in_workspace cargo build --release --locked -p leaf-generator
  "$target/release/leaf-generator" "$1" --leaf "${LEAF_BINARY:-$target/release/leaf}" "${@:2}"
}

# The first folder collects new inputs, and the cases are only read.
run_fuzzer() {
  has cargo-fuzz || cargo install --locked cargo-fuzz
  local work=$target/fuzz/$1
  mkdir -p "$work/corpus"
  # The targets are a workspace of their own, which must use the compiler's versions.
  cp "$root/Cargo.lock" "$root/tests/fuzz"
  in_workspace cargo fuzz build --fuzz-dir tests/fuzz --target-dir "$target/fuzz" \
    --sanitizer none --codegen-units 16 --no-trace-compares "$1"
  "$target/fuzz/$(rustc --print host-tuple)/release/$1" "$work/corpus" "$root/tests/cases" \
    -artifact_prefix="$work/" -max_len=2048 -timeout=20 -max_total_time=1200 -print_final_stats=1 "${@:2}"
}

command_fuzz() {
  prepare build
  case ${1:-} in
    programs | json) run_generator "$@" ;;
    parse | check) run_fuzzer "$@" ;;
    '') for what in programs json parse check; do command_fuzz "$what"; done ;;
    *) fail "cannot fuzz \`$1\`." "Name one of: programs, json, parse, check." ;;
  esac
}

# A test depends on its layout if it marks a line, names a line's number, or says that it does.
formatted_sources() {
  git grep --untracked -LE '#~ (error|warning)|\.leaf:[0-9]|@LINE|^# Unformatted: ' \
    -- '*.leaf' ':!tests/cases/modules/source-text-variants'
}

command_fmt() {
  prepare build
  cargo_test --no-run --quiet
  cd "$root"
  formatted_sources | xargs -d '\n' "$target/debug/leaf" fmt "$@"
}

# With LEAF_BINARY set, packs that compiler in place of a release build.
command_dist() {
  need dpkg-dev has dpkg-shlibdeps
  if [[ -n ${LEAF_BINARY:-} ]]; then install_missing; else build_release; fi
  "$root/crates/leaf/dist" "${LEAF_BINARY:-$target/release/leaf}" "$target/dist"
}

command_install-test() {
  prepare build
  exec "$root/tests/install" "$@"
}

command_setup() {
  prepare test
  install_lsp_client
}

case ${1:-} in
  help | -h | --help) usage ;;
  *)
    declare -F "command_${1:-}" >/dev/null || {
      usage >&2
      exit 2
    }
    "command_$1" "${@:2}"
    ;;
esac
