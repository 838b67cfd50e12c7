package host

import "strings"

// ResolveLocal is Host.Resolve for a world that has no name server.
func ResolveLocal(name string) (ip string, found bool) {
	if strings.EqualFold(name, "localhost") {
		return Loopback, true
	}
	return "", false
}
