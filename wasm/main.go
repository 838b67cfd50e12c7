//go:build js

// Wasm is the engine for the page's Web Worker.
package main

import (
	"runtime/debug"
	"syscall/js"

	"github.com/slotscope/slotscope/web/protocol"
)

func main() {
	// The address space ends at 4 GiB, so the collector cannot wait for the heap to double.
	debug.SetMemoryLimit(2 << 30)
	session := protocol.New(nil)
	js.Global().Set("slotscopeHandle", js.FuncOf(func(_ js.Value, args []js.Value) any {
		return string(session.Handle([]byte(args[0].String())))
	}))
	select {}
}
