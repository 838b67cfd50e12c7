#!/bin/sh
# Writes the static site to the folder given.
set -eu
rm -rf "$1"
mkdir -p "$1"
site=$(cd "$1" && pwd)
cd "$(dirname "$0")"
cp -R site/. "$site"

sh ../wasm/go.sh build -ldflags -w -o "$site/slotscope.wasm" ../wasm
go run ../wasm/shrink "$site/slotscope.wasm"
printf '{"transport":"wasm","bytes":%d}\n' "$(($(wc -c <"$site/slotscope.wasm")))" >"$site/engine.json"
cat "$(go env GOROOT)/lib/wasm/wasm_exec.js" >"$site/wasm_exec.js"

# Fifty requests would hold the first text back. engine.js stays apart, to start the download early.
bundle() { go tool esbuild --bundle --minify --charset=utf8 --log-level=warning "$@"; }
bundle "$site/js/main.js" --format=esm "--external:$site/js/engine.js" --outfile="$site/js/main.js" --allow-overwrite
find "$site/js" -mindepth 1 -maxdepth 1 ! -name main.js ! -name engine.js ! -name worker.js -exec rm -r {} +
rm "$site"/css/*
sed -n 's|^<link rel="stylesheet" href="\(.*\)">$|@import "./site/\1";|p' site/index.html | bundle --loader=css >"$site/css/base.css"
awk '!/^<link rel="stylesheet"/ || /css\/base\.css/' site/index.html >"$site/index.html"
