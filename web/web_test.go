//go:build !js

package web_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coder/websocket"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/web"
)

// need skips a test for want of a program or a package, or fails it when CI=true.
func need(t *testing.T, what string) {
	t.Helper()
	_, notProgram := exec.LookPath(what)
	if _, notPackage := os.Stat(filepath.Join("node_modules", what)); notProgram == nil || notPackage == nil {
		return
	}
	if os.Getenv("CI") == "true" {
		t.Fatalf("needs %s, which is not installed", what)
	}
	t.Skipf("needs %s, which is not installed", what)
}

func run(t *testing.T, env []string, command ...string) {
	t.Helper()
	process := exec.CommandContext(t.Context(), command[0], command[1:]...)
	process.Env = append(os.Environ(), env...)
	if out, err := process.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", command, err, out)
	}
}

func serve(t *testing.T, cluster *lab.Lab) string {
	server := httptest.NewServer(web.Handler(cluster))
	t.Cleanup(server.Close)
	return server.URL + "/"
}

func TestInABrowser(t *testing.T) {
	for _, what := range []string{"node", "chromium", "playwright-core"} {
		need(t, what)
	}
	site := filepath.Join(t.TempDir(), "site")
	run(t, nil, "sh", "build.sh", site)
	scenario, _ := lab.Parse([]byte("cluster node-timeout=2s"))
	cluster, err := lab.OpenLocal(scenario, lab.Options{Watch: true}, lab.LocalOptions{Sealed: true})
	if err != nil {
		t.Fatal(err)
	}
	defer cluster.Close()
	run(t, []string{"SITE=" + site, "SOCKET=" + serve(t, nil), "REAL=" + serve(t, cluster)}, "node", "--test", "--test-reporter=spec", "test/page.test.js")
}

// The expected traces are the native build's.
func TestScenariosGiveTheSameTracesInWasm(t *testing.T) {
	need(t, "node")
	root, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	// Each test binary is built and rewritten as the page's engine is.
	shrink := filepath.Join(t.TempDir(), "shrink")
	run(t, nil, "go", "build", "-o", shrink, "../wasm/shrink")
	runner := filepath.Join(strings.TrimSpace(string(root)), "lib", "wasm", "wasm_exec_node.js")
	run(t, []string{"SHRINK=" + shrink, "RUNNER=" + runner}, "sh", "../wasm/go.sh", "test", "-count=1", "-ldflags=-s=false",
		"-exec", `sh -c '"$SHRINK" "$0" && env -i PATH="$PATH" node "$RUNNER" "$0" "$@"'`,
		"-run", "TestScenariosGiveTheirExpectedTraces|Command|Writ", "../engine/lab", "../engine/internal/resp")
}

func TestOnlyItsOwnPageCanDriveTheServer(t *testing.T) {
	url := serve(t, nil)
	own := strings.TrimSuffix(url, "/")
	for _, test := range []struct {
		host, origin string
		let          bool
	}{
		{"", own, true}, {"", "", false}, {"", "null", false}, {"", "http://other.example", false}, {"", "http://127.0.0.1:1", false},
		{"rebound.example", "http://rebound.example", false},
	} {
		conn, _, err := websocket.Dial(t.Context(), url+"socket", &websocket.DialOptions{Host: test.host, HTTPHeader: http.Header{"Origin": {test.origin}}})
		if (err == nil) != test.let {
			t.Errorf("%+v gives %v", test, err)
		}
		if err == nil {
			_ = conn.CloseNow()
		}
	}
}
