// Package dialect names the servers that a node can behave as, and in rules.go
// every way in which they differ. There is one engine: the code that a rule
// governs asks Has, at the place where the rule applies.
package dialect

import (
	"strconv"
	"strings"
)

// Dialect is a server that a node can behave as. The zero one is the default.
type Dialect uint8

// The dialects, oldest first.
const (
	Redis70 Dialect = iota
	Valkey8

	// Newest has every rule.
	Newest = Valkey8
)

// All lists the dialects, oldest first.
func All() []Dialect { return []Dialect{Redis70, Valkey8} }

// Names lists them as users write them.
func Names() []string { return []string{Redis70: "redis-7.0", Valkey8: "valkey-8"} }

func (d Dialect) String() string { return Names()[d] }

// Release is the release whose behaviour a dialect promises.
func (d Dialect) Release() Release {
	return [...]Release{Redis70: {"Redis", "7.0.15"}, Valkey8: {"Valkey", "8.0.1"}}[d]
}

// Rule is one way in which later servers differ from Redis 7.0. Its value is
// the first dialect that has it, so the zero Rule holds everywhere.
type Rule Dialect

// Has reports whether the dialect follows the rule.
func (d Dialect) Has(r Rule) bool { return d >= Dialect(r) }

// Release is a real server's product and version. The zero one is unknown.
type Release struct{ Product, Version string }

func (r Release) String() string { return strings.TrimSpace(r.Product + " " + r.Version) }

// Series leaves out the patch level, as in "Redis 7.0".
func (r Release) Series() string {
	if strings.Count(r.Version, ".") > 1 {
		r.Version = r.Version[:strings.LastIndex(r.Version, ".")]
	}
	return r.String()
}

// ReleaseOf reads the fields of INFO's server section.
func ReleaseOf(info map[string]string) Release {
	if version := info["valkey_version"]; version != "" {
		return Release{"Valkey", version}
	}
	if version := info["redis_version"]; version != "" {
		return Release{"Redis", version}
	}
	return Release{}
}

// Dialect is the one nearest to the release. Valkey began as Redis 7.2.
func (r Release) Dialect() Dialect {
	first, rest, _ := strings.Cut(r.Version, ".")
	second, _, _ := strings.Cut(rest, ".")
	major, _ := strconv.Atoi(first)
	minor, _ := strconv.Atoi(second)
	if major > 7 || major == 7 && minor >= 2 {
		return Valkey8
	}
	return Redis70
}
