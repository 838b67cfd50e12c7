//go:build unix && !linux

package live

import "syscall"

func readSocket(fd uintptr, buffer []byte) (int, error) { return syscall.Read(int(fd), buffer) }
func writeSocket(fd uintptr, data []byte) (int, error)  { return syscall.Write(int(fd), data) }
