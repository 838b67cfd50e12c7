//go:build !js

package admin_test

import (
	"crypto/tls"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/clustertest"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

func onRedis(t *testing.T, options ...clustertest.Option) (*clustertest.Cluster, *admin.Cluster) {
	t.Helper()
	cluster := clustertest.Start(t, append(options, clustertest.Server(testenv.Program(t, "redis-server")), clustertest.Password("pw"))...)
	c, err := admin.Open(admin.Access{Address: cluster.Addr("n2"), Password: "pw"})
	if err != nil {
		t.Fatal(err)
	}
	return cluster, c
}

func TestDoctorOnlyReads(t *testing.T) {
	t.Parallel()
	s := testenv.Redis(t, "--cluster-enabled", "yes")
	conn := testenv.Dial(t, s.Addr)
	conn.Must("CONFIG", "RESETSTAT")
	c, _ := admin.Open(admin.Access{Address: s.Addr.String()})
	if d, err := c.Diagnose(t.Context()); err != nil || kinds(d) != "unowned-slots" {
		t.Fatal(d, err)
	}
	stats := conn.Must("INFO", "commandstats").Str
	if strings.Count(stats, "cmdstat_") != 3 || !strings.Contains(stats, "cmdstat_dbsize") || !strings.Contains(stats, "cmdstat_cluster|nodes") {
		t.Errorf("besides the reset, the server ran %s", stats)
	}
}

func TestProceduresWorkOnRealRedis(t *testing.T) {
	t.Parallel()
	cluster, c := onRedis(t)
	cluster.Do("fill 2000")
	cluster.Do("nodes 2")
	succeed := func(_ string, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	c.Confirm = func([]string) bool { return false }
	if _, err := c.Rebalance(t.Context(), cluster.Addr("n1")); !errors.Is(err, admin.ErrDeclined) {
		t.Fatalf("a declined plan gives %v", err)
	}
	c.Confirm = nil
	cluster.Do("expect n1 slots 5461")
	succeed(c.AddMaster(t.Context(), cluster.Addr("n7")))
	succeed(c.AddReplica(t.Context(), cluster.Addr("n8"), cluster.Addr("n7")))
	succeed(c.Rebalance(t.Context()))
	cluster.HalfMove("key:1", "n3")
	if _, problems, err := c.Check(t.Context()); err != nil || !strings.Contains(fmt.Sprint(problems), "half moved") {
		t.Errorf("check gives %v, %v", problems, err)
	}
	succeed(c.Fix(t.Context(), false))
	succeed(c.Remove(t.Context(), cluster.Addr("n8")))
	cluster.WaitUntil("keys 2000 and open-slots 0 and n7 slots 4095 and n1 knows 7")
	if answers, err := c.Call(t.Context(), true, "PING"); err != nil || len(answers) != 4 || answers[3].Text != "PONG" {
		t.Errorf("call gives %v, %v", answers, err)
	}
}

func TestShellFollowsRedirects(t *testing.T) {
	t.Parallel()
	cluster := clustertest.Start(t)
	c, _ := admin.Open(admin.Access{Address: cluster.Addr("n2")})
	shell := c.Shell(t.Context())
	defer shell.Close()
	var out strings.Builder
	if err := shell.Line(&out, "GET b"); !errors.Is(err, admin.ErrReply) {
		t.Errorf("MOVED gives %v", err)
	}
	shell.Follow = true
	if err := errors.Join(shell.Line(&out, `RPUSH b "a b" "\x1b"`), shell.Line(&out, "LRANGE b 0 -1")); err != nil {
		t.Fatal(err)
	}
	want := fmt.Sprintf("(error) MOVED 3300 %s\n-> Redirected to slot [3300] located at %[1]s\n(integer) 2\n1) \"a b\"\n2) \"\\x1b\"\n", cluster.Addr("n1"))
	if out.String() != want || shell.Prompt() != cluster.Addr("n1")+"> " {
		t.Errorf("got %q at %q", &out, shell.Prompt())
	}
}

func TestRedissChecksTheCertificate(t *testing.T) {
	t.Parallel()
	backend := clustertest.Start(t, clustertest.Masters(1), clustertest.Replicas(0)).Addr("n1")
	// httptest is here only for its certificate for 127.0.0.1.
	donor := httptest.NewTLSServer(nil)
	defer donor.Close()
	listener, err := tls.Listen("tcp", "127.0.0.1:0", &tls.Config{Certificates: donor.TLS.Certificates})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			if plain, err := net.Dial("tcp", backend); err == nil {
				go func() { _, _ = io.Copy(plain, conn); _ = plain.Close() }()
				go func() { _, _ = io.Copy(conn, plain); _ = conn.Close() }()
			}
		}
	}()
	authority := filepath.Join(t.TempDir(), "ca.pem")
	if err := os.WriteFile(authority, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}), 0o600); err != nil {
		t.Fatal(err)
	}
	for file, trusted := range map[string]bool{"": false, authority: true} {
		c, _ := admin.Open(admin.Access{Address: "rediss://" + listener.Addr().String(), CAFile: file})
		if d, err := c.Diagnose(t.Context()); (err == nil && d.Nodes == 1) != trusted {
			t.Errorf("with the authority %q: %v", file, err)
		}
	}
}

func TestABadAddressIsNotRepeated(t *testing.T) {
	for _, address := range []string{"redis://:s3cret@127.0.0.1:99999", "http://:s3cret@127.0.0.1", "redis://:s3cret%zz@127.0.0.1"} {
		if _, err := admin.Open(admin.Access{Address: address}); err == nil || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s gives %v", address, err)
		}
	}
}
