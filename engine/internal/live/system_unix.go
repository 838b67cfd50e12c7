//go:build unix

package live

import (
	"errors"
	"io"
	"net"
	"os"
	"syscall"
)

// directWriter writes without blocking, which saves a reply the hand-over to
// another goroutine.
type directWriter struct {
	raw     syscall.RawConn
	attempt func(fd uintptr) bool
	data    []byte
	written int
}

func (d *directWriter) attach(socket net.Conn) {
	if tcp, ok := socket.(*net.TCPConn); ok {
		d.raw, _ = tcp.SyscallConn()
	}
	d.attempt = func(fd uintptr) bool {
		d.written, _ = writeSocket(fd, d.data)
		return true
	}
}

// write returns how much the socket took. An error shows again on the next write.
func (d *directWriter) write(data []byte) int {
	if d.raw == nil {
		return 0
	}
	d.data, d.written = data, 0
	_ = d.raw.Write(d.attempt)
	d.data = nil
	return max(d.written, 0)
}

// reader returns the socket's Read, by way of readSocket.
func reader(socket net.Conn) func([]byte) (int, error) {
	tcp, ok := socket.(*net.TCPConn)
	if !ok {
		return socket.Read
	}
	raw, err := tcp.SyscallConn()
	if err != nil {
		return socket.Read
	}
	var into []byte
	var n int
	attempt := func(fd uintptr) bool {
		for n, err = readSocket(fd, into); errors.Is(err, syscall.EINTR); {
			n, err = readSocket(fd, into)
		}
		return !errors.Is(err, syscall.EAGAIN)
	}
	return func(buffer []byte) (int, error) {
		into = buffer
		switch waitErr := raw.Read(attempt); {
		case waitErr != nil:
			return 0, waitErr
		case err != nil:
			return 0, err
		case n == 0:
			return 0, io.EOF
		}
		return n, nil
	}
}

func tryLock(file *os.File) error {
	if errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		return ErrLocked
	}
	return nil
}

func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

// Pause stops or resumes another program.
func Pause(p *os.Process, paused bool) error {
	if paused {
		return p.Signal(syscall.SIGSTOP)
	}
	return p.Signal(syscall.SIGCONT)
}

// CanPause reports whether Pause works on this system.
const CanPause = true

// Detached starts a program away from the terminal and its Ctrl-C.
func Detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
