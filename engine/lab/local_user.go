package lab

import (
	"cmp"

	"github.com/slotscope/slotscope/engine/internal/acl"
)

// UserSettings are the LocalOptions.Settings for nodes that a client must log in to
// with a name and a password. The rules are ACL's; none allow everything.
//
// The nodes and the lab go on using the default user. Its password is made from
// the user's, so that a client which leaves out the name is refused, and a
// cluster that is kept in a folder starts again with the same one.
func UserSettings(name, password, rules string) []string {
	own := acl.Hash("default " + password)
	return []string{
		"requirepass=" + own, "masterauth=" + own,
		"user=" + name + " on #" + acl.Hash(password) + " " + cmp.Or(rules, "~* &* +@all"),
	}
}
