// Package memdisk is a disk in memory that can fill up and lose power.
package memdisk

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"slices"
)

// ErrFull is the error of a write to a full disk.
var ErrFull = errors.New("no space left on device")

// Disk implements host.Disk. The zero value is empty.
type Disk struct {
	// Full makes every write fail.
	Full  bool
	files map[string]*file
}

type file struct {
	data []byte
	// synced is how much of data would survive a power cut.
	synced int
}

// Read returns a copy of a file.
func (d *Disk) Read(name string) ([]byte, error) {
	f := d.files[name]
	if f == nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	return bytes.Clone(f.data), nil
}

// Replace sets a file's whole content, durably.
func (d *Disk) Replace(name string, data []byte) error {
	f, err := d.open(name)
	if err == nil {
		f.data, f.synced = append(f.data[:0], data...), len(data)
	}
	return err
}

// Append adds to a file.
func (d *Disk) Append(name string, data []byte) error {
	f, err := d.open(name)
	if err == nil {
		f.data = append(f.data, data...)
	}
	return err
}

func (d *Disk) open(name string) (*file, error) {
	if d.Full {
		return nil, &fs.PathError{Op: "write", Path: name, Err: ErrFull}
	}
	if d.files == nil {
		d.files = map[string]*file{}
	}
	if d.files[name] == nil {
		d.files[name] = new(file)
	}
	return d.files[name], nil
}

// Sync makes what was appended durable.
func (d *Disk) Sync(name string) error {
	if f := d.files[name]; f != nil {
		f.synced = len(f.data)
	}
	return nil
}

// Remove deletes a file if it is there.
func (d *Disk) Remove(name string) error {
	delete(d.files, name)
	return nil
}

// Names lists the files in order.
func (d *Disk) Names() []string { return slices.Sorted(maps.Keys(d.files)) }

// LosePower drops what was not synced. keep says how many of a file's unsynced
// bytes reached the disk all the same, which may tear a record.
func (d *Disk) LosePower(keep func(unsynced int) int) {
	for _, name := range d.Names() {
		if f := d.files[name]; f.synced < len(f.data) {
			f.synced += keep(len(f.data) - f.synced)
			f.data = f.data[:f.synced]
		}
	}
}

// Size is the length of all files together.
func (d *Disk) Size() (size int64) {
	for _, f := range d.files {
		size += int64(len(f.data))
	}
	return size
}
