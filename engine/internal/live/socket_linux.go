package live

import (
	"syscall"
	"unsafe"
)

// A socket never blocks, so the scheduler is not told of these calls. If it
// were, it would hand the processor to another thread during each slow one.

func readSocket(fd uintptr, buffer []byte) (int, error) {
	return transfer(syscall.SYS_READ, fd, buffer)
}
func writeSocket(fd uintptr, data []byte) (int, error) { return transfer(syscall.SYS_WRITE, fd, data) }

func transfer(call, fd uintptr, data []byte) (int, error) {
	n, _, errno := syscall.RawSyscall(call, fd, uintptr(unsafe.Pointer(unsafe.SliceData(data))), uintptr(len(data)))
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}
