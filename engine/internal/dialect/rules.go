package dialect

// This is the table of rules, and docs/dialects.md is made from its comments:
//
//	go test ./engine/internal/dialect -update
//
// A group's comment is a heading there. A rule's comment names the release that
// brought it, says what it is, and after "Before:" what Redis 7.0 does.

const valkey8 = Rule(Valkey8)

// Settings and versions
const (
	// LaterSettings (Valkey 8.0): There are more settings, and `primaryauth` and `primaryuser` stand for `masterauth` and `masteruser`.
	// Before: They are unknown.
	LaterSettings = valkey8
	// LaterDefaults (Valkey 8.0): `repl-backlog-size` is 10 MB by default, and the `lazyfree` settings are `yes`.
	// Before: 1 MB, and `no`.
	LaterDefaults = valkey8
)
