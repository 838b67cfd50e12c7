package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestALinkInAFileIsOpenedAsALink(t *testing.T) {
	scenario, err := lab.Parse([]byte("seed 9\ncluster\nkill n2"))
	if err != nil {
		t.Fatal(err)
	}
	fragment, _ := scenario.Fragment(3 * time.Second)
	link, path := "https://example.invalid/#"+fragment, filepath.Join(t.TempDir(), "saved")
	command := rootCommand()
	command.SetContext(t.Context())
	read := func(text string) (givenScenario, error) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return readScenario(command, path)
	}
	for _, text := range []string{
		link, "#" + fragment + "\n", "\ufeff# from Ada\r\n\r\n<" + link + ">\r\n", link[:40] + "\n" + link[40:] + "\n",
		"[InternetShortcut]\r\nURL=" + link + "\r\nIconIndex=0\r\n", "\xff\xfe" + strings.Join(strings.Split(link, ""), "\x00") + "\x00",
	} {
		if given, err := read(text); err != nil || !given.shared || given.at != 3*time.Second || given.String() != scenario.String() {
			t.Errorf("%q gives %+v, %v", text, given, err)
		}
	}
	if given, err := read("# made from " + link + "\ncluster\n"); err != nil || given.shared {
		t.Errorf("a link in a comment gives %+v, %v", given, err)
	}
	if _, err := read(link[:50]); exitCode(err) != exitUsage || !strings.Contains(err.Error(), "cut short") {
		t.Errorf("half a link gives %v", err)
	}
}

func TestCtrlCEndsAReadThatWaits(t *testing.T) {
	silent, w := io.Pipe()
	defer func() { _ = w.Close() }()
	ctx, ctrlC := context.WithCancel(t.Context())
	command := rootCommand()
	command.SetContext(ctx)
	command.SetIn(silent)
	ctrlC()
	_, err := readScenario(command, "-")
	if !errors.Is(err, context.Canceled) || exitCode(err) != exitFailed || describe(command, err) != "slotscope: interrupted" {
		t.Errorf("it ends with %q", describe(command, err))
	}
}
