package live

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Disk is a folder, as a host.Disk. A name may also be an absolute path.
type Disk struct {
	Dir string
	// appending holds the files that are open for Append.
	appending map[string]*appendFile
}

type appendFile struct {
	*os.File
	size int64
}

// NewDisk makes the folder if need be.
func NewDisk(dir string) (*Disk, error) {
	return &Disk{Dir: dir, appending: map[string]*appendFile{}}, os.MkdirAll(dir, 0o700)
}

func (d *Disk) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(d.Dir, name)
}

// ChangeDir moves to a folder that exists, and returns its full path. Files that
// are open for Append stay where they are. Errors are spelled as strerror does.
func (d *Disk) ChangeDir(dir string) (string, error) {
	path, err := filepath.EvalSymlinks(d.path(dir))
	if dir == "" || errors.Is(err, fs.ErrNotExist) {
		return "", resp.Error("No such file or directory")
	}
	if err != nil {
		return "", err
	}
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return "", resp.Error("Not a directory")
	}
	d.Dir = path
	return path, nil
}

// Read implements host.Disk.
func (d *Disk) Read(name string) ([]byte, error) { return os.ReadFile(d.path(name)) }

// Replace implements host.Disk.
func (d *Disk) Replace(name string, data []byte) error {
	d.closeFile(name)
	return ReplaceFile(d.path(name), data)
}

// ReplaceFile writes a file so that a crash leaves it whole, old or new. It
// keeps the file's permissions, and a symbolic link to it.
func ReplaceFile(path string, data []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	mode := fs.FileMode(0o600)
	if old, err := os.Stat(path); err == nil {
		mode = old.Mode().Perm()
	}
	// A fixed name, so that crashes leave one stray file at most.
	draft, err := os.OpenFile(path+".tmp", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
	if err != nil {
		return err
	}
	_, err = draft.Write(data)
	if err = errors.Join(err, draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
		return err
	}
	return syncFolder(filepath.Dir(path))
}

func (d *Disk) open(name string) (*appendFile, error) {
	if f := d.appending[name]; f != nil {
		return f, nil
	}
	path := d.path(name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err = errors.Join(err, syncFolder(filepath.Dir(path))); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	d.appending[name] = &appendFile{file, info.Size()}
	return d.appending[name], nil
}

// Append implements host.Disk.
func (d *Disk) Append(name string, data []byte) error {
	f, err := d.open(name)
	if err != nil {
		return err
	}
	if _, err := f.WriteAt(data, f.size); err != nil {
		return errors.Join(err, f.Truncate(f.size))
	}
	f.size += int64(len(data))
	return nil
}

// Sync implements host.Disk.
func (d *Disk) Sync(name string) error {
	if f := d.appending[name]; f != nil {
		return f.Sync()
	}
	return nil
}

// Remove implements host.Disk.
func (d *Disk) Remove(name string) error {
	d.closeFile(name)
	if err := os.Remove(d.path(name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Names lists the files in order.
func (d *Disk) Names() (names []string) {
	_ = fs.WalkDir(os.DirFS(d.Dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, name)
		}
		return nil
	})
	return names
}

func (d *Disk) closeFile(name string) {
	if f := d.appending[name]; f != nil {
		_ = f.Close()
		delete(d.appending, name)
	}
}

func (d *Disk) closeFiles() {
	for name := range d.appending {
		d.closeFile(name)
	}
}

// ErrLocked says that another process holds a lock.
var ErrLocked = errors.New("another process is using it")

// Lock holds a lock file until it is released or the process ends. Where the
// system has no such locks it always succeeds.
func Lock(path string) (release func(), err error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, err
	}
	if err := tryLock(file); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return func() { _ = file.Close() }, nil
}
