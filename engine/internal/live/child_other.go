//go:build !unix && !windows

package live

import "os/exec"

// StartChild only starts the program: nothing here can tie it to this process.
func StartChild(command *exec.Cmd) (release func(), err error) { return func() {}, command.Start() }
