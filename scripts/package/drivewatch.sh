#!/bin/sh
# Runs drivewatch on the Node that came with it, under whichever prefix this file is.
self=$(readlink -f "$0")
lib=${self%/*/*}/lib/drivewatch
# The services do without V8's largest compiler.
tier=
case $1 in run | probe) tier=--max-opt=2 ;; esac
part=cli
if [ "$1" = probe ]; then
  part=probe
  shift
fi
exec "$lib/runtime/bin/node" $tier --disable-sigusr1 --optimize-for-size --single-threaded --no-node-snapshot --no-incremental-marking --expose-gc "$lib/dist/agent/$part/main.js" "$@"
