//go:build !unix

package live

import (
	"errors"
	"net"
	"os"
	"syscall"
)

// directWriter has no write that cannot block here, so a goroutine writes it all.
type directWriter struct{}

func (directWriter) attach(net.Conn)  {}
func (directWriter) write([]byte) int { return 0 }

func reader(socket net.Conn) func([]byte) (int, error) { return socket.Read }

func tryLock(*os.File) error  { return nil }
func syncFolder(string) error { return nil }

// Pause stops or resumes another program.
func Pause(*os.Process, bool) error { return errors.ErrUnsupported }

// CanPause reports whether Pause works on this system.
const CanPause = false

// Detached starts a program away from the terminal, where that is possible.
func Detached() *syscall.SysProcAttr { return nil }
