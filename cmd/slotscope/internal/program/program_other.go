//go:build !unix

package program

import "os"

// Signals are those that Pass is for.
var Signals = []os.Signal{os.Interrupt}

func (p *Program) shareTerminal() bool { return false }

// Pass has nothing to do: Ctrl-C reaches every process of a console.
func (p *Program) Pass(os.Signal) {}

func (p *Program) terminate() { _ = p.Process.Kill() }

// Code is how it ended.
func (p *Program) Code() int { return p.ProcessState.ExitCode() }

// sweep has nothing to do: its children are in a job that ends with this process.
func (p *Program) sweep() {}
