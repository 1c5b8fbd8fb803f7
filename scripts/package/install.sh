#!/bin/sh
# Installs or upgrades drivewatch under /usr/local, and starts its service.
set -eu
umask 022
cd "$(dirname "$0")"

prefix=/usr/local
units=/etc/systemd/system
unit=$units/drivewatch.service
probe_units='drivewatch-probe.socket drivewatch-probe.service'
config=/etc/drivewatch/config.yaml
parts='lib/drivewatch lib/systemd/system-generators/drivewatch-generator
  share/drivewatch share/doc/drivewatch share/man/man1/drivewatch.1.gz bin/drivewatch'
usage='Usage: install.sh [--remove | --purge]
Installs or upgrades drivewatch. --remove keeps the config and the state; --purge deletes them.'

fail() {
  echo "$1" >&2
  exit 1
}

has_systemd() { [ -d /run/systemd/system ]; }

put_in_place() {
  lib/drivewatch/runtime/bin/node --version >/dev/null ||
    fail "The bundled Node does not run on this $(uname -m) host. It needs the tarball for this processor, glibc 2.28 or later, and a folder that is not mounted noexec."
  # All is copied before anything is replaced, so that a full disk leaves the old version whole.
  trap 'for part in $parts; do rm -rf "${prefix:?}/$part.new"; done' EXIT
  for part in $parts; do
    mkdir -p "$prefix/${part%/*}"
    rm -rf "${prefix:?}/$part.new"
    cp -R "$part" "$prefix/$part.new"
    chmod -R u=rwX,go=rX "$prefix/$part.new"
  done
  for part in $parts; do
    rm -rf "${prefix:?}/$part"
    mv "$prefix/$part.new" "$prefix/$part"
  done
  [ -e $config ] || [ -L $config ] || install -D -m 644 config.yaml $config
  PATH=$PATH:/usr/sbin:/sbin command -v smartctl >/dev/null ||
    echo 'smartctl is missing. Install smartmontools, and nvme-cli for NVMe drives.' >&2
}

start_service() {
  for name in $probe_units; do
    [ "$(readlink "$units/$name")" = /dev/null ] || install -D -m 644 "$name" "$units/$name"
  done
  [ -e $unit ] && is_new=false || is_new=true
  [ "$(readlink $unit)" = /dev/null ] || install -D -m 644 drivewatch.service $unit
  $prefix/lib/drivewatch/prepare-host
  if [ -L $unit ]; then
    echo 'drivewatch is installed. Its service is masked, and stays so.'
    return
  fi
  if $is_new && command -v systemctl >/dev/null; then systemctl --quiet --force enable drivewatch; fi
  if ! has_systemd; then
    echo "drivewatch is installed. systemd is not running, so start it with: $prefix/bin/drivewatch run"
    return
  fi
  #include restart-if-wanted.sh
}

remove() {
  for name in drivewatch.service $probe_units; do
    if has_systemd && [ -f "$units/$name" ]; then systemctl stop "$name"; fi
    rm -f "$units/$name"
  done
  rm -f $units/multi-user.target.wants/drivewatch.service
  for part in $parts; do rm -rf "${prefix:?}/$part"; done
  if has_systemd; then
    #include forget-units.sh
  fi
}

case "$*" in
'' | --remove | --purge) ;;
-h | --help) echo "$usage" && exit ;;
*) fail "$usage" ;;
esac
[ "$(id -u)" = 0 ] || fail 'install.sh needs root. Run it with sudo.'

if [ "$*" != --remove ] && [ -e /usr/lib/drivewatch/package.json ]; then
  fail 'The drivewatch .deb or .rpm is installed, and uses the same config and state. Remove it first: dpkg -r drivewatch, or rpm -e drivewatch'
fi
if [ $# = 0 ]; then
  put_in_place
  start_service
else
  remove
fi
if [ "$*" = --purge ]; then
  rm -rf $config $unit.d/root-only-files.conf /var/lib/drivewatch /var/lib/private/drivewatch
  rmdir /etc/drivewatch 2>/dev/null || true
fi
