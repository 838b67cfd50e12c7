// Package family lists the families of commands on data. Each is a package below it.
package family

import (
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/family/bitmap"
	"github.com/slotscope/slotscope/engine/internal/command/family/database"
	"github.com/slotscope/slotscope/engine/internal/command/family/generic"
	"github.com/slotscope/slotscope/engine/internal/command/family/geo"
	"github.com/slotscope/slotscope/engine/internal/command/family/hash"
	"github.com/slotscope/slotscope/engine/internal/command/family/hyperloglog"
	"github.com/slotscope/slotscope/engine/internal/command/family/list"
	"github.com/slotscope/slotscope/engine/internal/command/family/set"
	"github.com/slotscope/slotscope/engine/internal/command/family/stream"
	"github.com/slotscope/slotscope/engine/internal/command/family/text"
	"github.com/slotscope/slotscope/engine/internal/command/family/zset"
)

// All returns new rows, which a table may take over.
func All() []data.Family {
	return []data.Family{
		text.Family(),
		bitmap.Family(),
		hash.Family(),
		list.Family(),
		set.Family(),
		zset.Family(),
		stream.Family(),
		geo.Family(),
		hyperloglog.Family(),
		generic.Family(),
		database.Family(),
	}
}
