package live

import (
	"os/exec"
	"sync"
	"unsafe"

	"golang.org/x/sys/windows"
)

// children is a job that is never closed but by the end of this process, which
// then ends all that are in it.
var children = sync.OnceValues(func() (windows.Handle, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err == nil {
		var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
		limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
		_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	}
	return job, err
})

// StartChild starts a program that dies with this process. Call release once it
// has been waited for.
func StartChild(command *exec.Cmd) (release func(), err error) {
	if err := command.Start(); err != nil {
		return nil, err
	}
	if job, err := children(); err == nil {
		_ = command.Process.WithHandle(func(process uintptr) { _ = windows.AssignProcessToJobObject(job, windows.Handle(process)) })
	}
	return func() {}, nil
}
