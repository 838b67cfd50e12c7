//go:build !unix

package control

import "io/fs"

// Windows gives each user a temporary folder of their own.
func private(fs.FileInfo) bool { return true }
