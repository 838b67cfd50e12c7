#!/bin/sh
# Writes the static site to the folder given.
set -eu
web=$(dirname "$0")
rm -rf "$1"
cp -R "$web/site" "$1"
# Without inlining the download is half a megabyte smaller.
GOOS=js GOARCH=wasm go build -gcflags=all=-l -trimpath -ldflags '-s -w' -o "$1/slotscope.wasm" "./$web/../wasm"
cat "$(go env GOROOT)/lib/wasm/wasm_exec.js" >"$1/wasm_exec.js"
printf '{"transport":"wasm","bytes":%d}\n' "$(($(wc -c <"$1/slotscope.wasm")))" >"$1/engine.json"
