#!/bin/bash
# The guest's end of guest.run(). In: "ID COMMAND". Out: "ID CODE STDOUT STDERR". The texts are base64.
exec 3<>/dev/virtio-ports/lab
echo 'ready 0  ' >&3
while read -r id command <&3; do
  (
    files=/run/lab-shell.$id
    base64 -d <<<"$command" >"$files.sh"
    bash -o pipefail "$files.sh" </dev/null >"$files.out" 2>"$files.err" 3>&-
    reply="$id $? $(base64 -w0 "$files.out") $(base64 -w0 "$files.err")"
    # Commands run side by side, so that one that hangs holds up no other; their replies must not mix.
    { flock 4 && echo "$reply" >&3; } 4>/run/lab-shell.lock
    rm "$files".*
  ) &
done
