//go:build js

// Wasm is the engine for the page's Web Worker.
package main

import (
	"syscall/js"

	"github.com/slotscope/slotscope/web/protocol"
)

func main() {
	session := protocol.New(nil)
	js.Global().Set("slotscopeHandle", js.FuncOf(func(_ js.Value, args []js.Value) any {
		return string(session.Handle([]byte(args[0].String())))
	}))
	select {}
}
