//go:build unix

package live

import (
	"fmt"
	"os/exec"
)

// guardScript is given a process or a group, and kills it unless a second line comes.
// Its input closes when this process ends in any way, kill -9 included. A signal
// at the parent's death would do on Linux alone, and would miss a wrapper's children.
const guardScript = `read -r target && { read -r over || kill -s KILL -- "$target"; }`

// StartChild starts a program that Ctrl-C does not reach, and that dies with this
// process. One that has its own SysProcAttr stays where that puts it. Call
// release once it has been waited for.
func StartChild(command *exec.Cmd) (release func(), err error) {
	guard := exec.Command("/bin/sh", "-c", guardScript)
	guard.SysProcAttr = Detached()
	group := ""
	if command.SysProcAttr == nil {
		command.SysProcAttr, group = Detached(), "-"
	}
	orders, err := guard.StdinPipe()
	if err == nil {
		err = guard.Start()
	}
	if err != nil {
		// A system with no shell still gets its server.
		return func() {}, command.Start()
	}
	if err := command.Start(); err != nil {
		_ = orders.Close()
		_ = guard.Wait()
		return nil, err
	}
	_, _ = fmt.Fprintf(orders, "%s%d\n", group, command.Process.Pid)
	return func() {
		_, _ = fmt.Fprintln(orders)
		_ = guard.Wait()
	}, nil
}
