//go:build site && !js

package web

import (
	"embed"
	"io/fs"
)

//go:embed dist
var dist embed.FS

func init() { built, _ = fs.Sub(dist, "dist") }
