#!/bin/sh
# Runs "go build" or "go test" for the browser, with the page's compiler flags.
set -eu
verb=$1
shift
# Inlining everywhere would add 580 KB to the download, and small slices on the stack add to it too.
# These packages are where a simulation spends its time, and cost about 100 KB.
small=-d=variablemakethreshold=0
engine=github.com/slotscope/slotscope/engine
for package in runtime internal/runtime/... internal/abi internal/goarch internal/bytealg internal/byteorder internal/chacha8rand \
  internal/sync sync/... math/bits math/rand/v2 encoding/binary $engine/slot $engine/internal/sim $engine/internal/host \
  $engine/internal/bus $engine/internal/cluster $engine/internal/roster $engine/internal/keyspace; do
  set -- "-gcflags=$package=$small" "$@"
done
GOOS=js GOARCH=wasm exec go "$verb" -trimpath "-gcflags=all=-l $small" "$@"
