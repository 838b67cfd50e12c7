//go:build !js

package clustertest_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/slotscope/slotscope/engine/clustertest"
)

// exampleT stands in for the *testing.T that a real test has.
type exampleT struct{ cleanups []func() }

func (*exampleT) Helper()                           {}
func (*exampleT) Fatalf(format string, args ...any) { log.Panicf(format, args...) }
func (t *exampleT) Cleanup(f func())                { t.cleanups = append(t.cleanups, f) }

func (t *exampleT) end() {
	for _, cleanup := range slices.Backward(t.cleanups) {
		cleanup()
	}
}

func Example() {
	t := new(exampleT)
	defer t.end()

	cluster := clustertest.Start(t) // Give cluster.Addrs() to the client under test.
	cluster.Do("SET user:1 ada")
	fmt.Println("on", cluster.Owner("user:1"))
	cluster.Failover(cluster.Owner("user:1"))
	fmt.Println("on", cluster.Owner("user:1"), cluster.Do("GET user:1"))
	// Output:
	// on n2
	// on n5 "ada"
}
