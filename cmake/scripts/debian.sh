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

# unpack_packages SUITE FOLDER PACKAGE... extracts packages of any suite into FOLDER.
# apt gets lists, a status file and a cache of its own, so it checks signatures as usual and the system is unchanged.
unpack_packages() (
  local suite=$1 folder=$2 mirror archive
  shift 2
  on_debian || fail "$* can be fetched from Debian's $suite only on Debian 12 or 13"
  mirror=$(debian_mirror)
  say "Fetching $* from $suite"

  side=$(mktemp -d)
  trap 'rm -rf "$side"' EXIT
  mkdir -p "$side"/{lists/partial,cache,empty} "$folder"
  touch "$side/status"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg target=Packages] $mirror $suite main" \
    >"$side/sources.list"
  cat >"$side/apt.conf" <<CONFIGURATION
Dir::Etc::sourcelist "$side/sources.list";
Dir::Etc::sourceparts "$side/empty";
Dir::Etc::preferences "$side/empty/none";
Dir::Etc::preferencesparts "$side/empty";
Dir::State::lists "$side/lists";
Dir::State::status "$side/status";
Dir::Cache "$side/cache";
APT::Default-Release "";
APT::Sandbox::User "$(id -un)";
Acquire::Retries "3";
#clear APT::Architectures;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
CONFIGURATION

  local apt=(apt-get -qq --config-file "$side/apt.conf")
  (cd "$side" && "${apt[@]}" update && "${apt[@]}" download "$@") >&2 || fail "could not fetch $* from $suite"
  for archive in "$side"/*.deb; do dpkg-deb --extract "$archive" "$folder"; done
)
