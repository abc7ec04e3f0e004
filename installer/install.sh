#!/bin/sh
# Installs Bargedan for this user, or with --remove takes it away. No library is touched.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
program=$HOME/.local/lib/bargedan
command=$HOME/.local/bin/bargedan
entry=$data/applications/bargedan.desktop
icon=$data/icons/hicolor/scalable/apps/bargedan.svg

if [ "${1:-}" = --remove ]; then
    rm -rf "$program" "$command" "$entry" "$icon"
    echo "Bargedan has been removed. Your libraries and their backups are where they were."
    exit
fi

mkdir -p "$(dirname "$program")" "$(dirname "$command")" "$(dirname "$entry")" "$(dirname "$icon")"
if [ "$here" != "$program" ]; then
    rm -rf "$program.new"
    cp -a "$here" "$program.new"
    rm -rf "$program"
    mv "$program.new" "$program"
fi
ln -sf "$program/bargedan" "$command"
cp "$program/icon.svg" "$icon"
{ grep -v '^Exec=' "$program/bargedan.desktop"; printf 'Exec="%s"\n' "$program/bargedan"; } >"$entry"
echo "Bargedan is in the applications menu. To remove it: $program/install.sh --remove"
