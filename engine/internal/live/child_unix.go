//go:build unix

package live

import (
	"fmt"
	"os/exec"
)

// guardScript is given a process group, and kills it unless a second line comes.
// Its input closes when this process ends in any way, kill -9 included. A signal
// at the parent's death would do on Linux alone, and would miss a wrapper's children.
const guardScript = `read -r group && { read -r over || kill -s KILL -- "-$group"; }`

// StartChild starts a program that Ctrl-C does not reach, and that dies with this
// process. Call release once it has been waited for.
func StartChild(command *exec.Cmd) (release func(), err error) {
	guard := exec.Command("/bin/sh", "-c", guardScript)
	guard.SysProcAttr, command.SysProcAttr = Detached(), Detached()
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
	_, _ = fmt.Fprintln(orders, command.Process.Pid)
	return func() {
		_, _ = fmt.Fprintln(orders)
		_ = guard.Wait()
	}, nil
}
