//go:build js

// Wasm is the engine for the page's Web Worker.
package main

import (
	"runtime"
	"runtime/debug"
	"syscall/js"

	"github.com/slotscope/slotscope/web/protocol"
)

func main() {
	// The address space ends at 4 GiB, so the collector cannot wait for the heap to double.
	debug.SetMemoryLimit(2 << 30)
	// The collector shares the one thread. With this much that is never touched, and so takes no
	// memory, it runs after 64 MiB of garbage, and not after every few frames.
	ballast := make([]byte, 64<<20)
	session := protocol.New(nil)
	js.Global().Set("slotscopeHandle", js.FuncOf(func(_ js.Value, args []js.Value) any {
		return string(session.Handle([]byte(args[0].String())))
	}))
	defer runtime.KeepAlive(ballast)
	select {}
}
