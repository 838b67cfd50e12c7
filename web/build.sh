#!/bin/sh
# Writes the static site to the folder given.
set -eu
web=$(dirname "$0")
rm -rf "$1"
cp -R "$web/site" "$1"
rm "$1"/js/*.d.ts "$1"/js/*/*.d.ts
# Inlining, and small slices on the stack, would add half a megabyte to the download.
GOOS=js GOARCH=wasm go build -gcflags='all=-l -d=variablemakethreshold=0' -trimpath -ldflags '-s -w' -o "$1/slotscope.wasm" "./$web/../wasm"
cat "$(go env GOROOT)/lib/wasm/wasm_exec.js" >"$1/wasm_exec.js"
printf '{"transport":"wasm","bytes":%d}\n' "$(($(wc -c <"$1/slotscope.wasm")))" >"$1/engine.json"
