# shellcheck shell=bash
# Getting Debian packages: installed on the system, or unpacked from another suite without touching the system.

say() { printf '%s\n' "$*" >&2; }

fail() {
  say "error: $*"
  exit 2
}

os_release() { sed -n "s/^$1=//p" /etc/os-release 2>/dev/null | tr -d '"'; }

on_debian() { [[ $(os_release ID) == debian ]]; }

# Prints nothing for a package that is not installed.
installed_version() {
  dpkg-query --show --showformat='${db:Status-Status} ${Version}\n' "$1" 2>/dev/null |
    sed -n '1,/^installed /s/^installed //p' || true
}

# installed_file PACKAGE NAME prints the path of the package's file of that name, which may be a regular expression.
installed_file() {
  local path
  path=$(dpkg-query --listfiles "$1:$(dpkg --print-architecture)" 2>/dev/null | grep "/$2\$") ||
    fail "found no $2; on Debian 12 and 13 it comes with the package $1"
  printf '%s\n' "${path%%$'\n'*}"
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    fail "sudo is not installed; run this as root, then try again: $*"
  fi
}

# Installs those of the named packages that are missing. With none missing it needs neither root nor a network.
install_packages() {
  if ! on_debian; then
    say "note: packages are installed automatically on Debian 12 and 13 only. Going on, and counting on this"
    say "      system's equivalents of: $*"
    return
  fi
  local package missing=()
  for package in "$@"; do
    [[ -n $(installed_version "$package") ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  say "Installing ${missing[*]}"
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 -o Acquire::Retries=3)
  # One unreachable third-party source fails the update, yet leaves Debian's own lists fit for use.
  as_root "${apt[@]}" update >&2 || say "note: not every package list could be updated"
  as_root "${apt[@]}" install --yes --no-install-recommends -o Dpkg::Use-Pty=0 "${missing[@]}" >&2 </dev/null ||
    fail "could not install ${missing[*]}"
}

# The mirror that this machine uses for Debian itself. The second query works before the first `apt-get update`.
debian_mirror() {
  # shellcheck disable=SC2016  # apt expands it
  local query=(apt-get indextargets --format '$(REPO_URI)') mirrors
  mirrors=$("${query[@]}" 'Origin: Debian' 'Label: Debian')
  [[ -n $mirrors ]] || mirrors=$("${query[@]}" --no-release-info "Release: $(os_release VERSION_CODENAME)")
  [[ -n $mirrors ]] || fail "apt knows no Debian mirror; run 'apt-get update' and try again"
  printf '%s\n' "${mirrors%%$'\n'*}"
}

# unpack_packages [--i386] [--with-libraries] SUITE FOLDER PACKAGE... extracts packages of any suite into FOLDER.
# --with-libraries adds the libraries that they depend on, but for those of the compiler and the C library.
# apt gets lists, a status file and a cache of its own, so it checks signatures as usual and the system is unchanged.
unpack_packages() (
  local architecture="" with_libraries=false
  if [[ $1 == --i386 ]]; then architecture=i386 && shift; fi
  if [[ $1 == --with-libraries ]]; then with_libraries=true && shift; fi
  local suite=$1 folder=$2 mirror archive source
  shift 2
  on_debian || fail "$* can be fetched from Debian's $suite only on Debian 12 or 13"
  mirror=$(debian_mirror)
  say "Fetching $* ${architecture:+for $architecture }from $suite"

  side=$(mktemp -d)
  trap 'rm -rf "$side"' EXIT
  mkdir -p "$side"/{lists/partial,cache,empty} "$folder"
  touch "$side/status"
  local sources=("$suite")
  # A backport's libraries are mostly in the release that it is made for.
  if $with_libraries && [[ $suite == *-backports ]]; then sources+=("${suite%-backports}"); fi
  for source in "${sources[@]}"; do
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg target=Packages] $mirror $source main"
  done >"$side/sources.list"
  cat >"$side/apt.conf" <<CONFIGURATION
Dir::Etc::sourcelist "$side/sources.list";
Dir::Etc::sourceparts "$side/empty";
Dir::Etc::preferences "$side/empty/none";
Dir::Etc::preferencesparts "$side/empty";
Dir::State::lists "$side/lists";
Dir::State::status "$side/status";
Dir::Cache "$side/cache";
APT::Default-Release "";
APT::Architecture "${architecture:-$(dpkg --print-architecture)}";
APT::Sandbox::User "$(id -un)";
Acquire::Retries "3";
#clear APT::Architectures;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
CONFIGURATION

  local apt=(apt-get -qq --config-file "$side/apt.conf")
  local packages=("$@")
  "${apt[@]}" update >&2 || fail "could not fetch the list of $suite's packages"
  if $with_libraries; then
    apt+=(--target-release "$suite")
    mapfile -t -O $# packages < <("${apt[@]}" install --simulate --no-install-recommends "$@" |
      awk '$1 == "Inst" && $2 ~ /^z?lib/ && $2 !~ /^lib(c6|gcc|stdc|python)/ { print $2 }')
    wait $! || fail "could not work out the libraries of $*"
  fi
  (cd "$side" && "${apt[@]}" download "${packages[@]}") >&2 || fail "could not fetch $* from $suite"
  for archive in "$side"/*.deb; do dpkg-deb --extract "$archive" "$folder"; done
)
