package main

import (
	"context"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

// givenScenario is a scenario, and what is known from where it came.
type givenScenario struct {
	*lab.Scenario
	// shared is true for a link, which may be a stranger's. Only a link has a time.
	shared bool
	at     time.Duration
}

// readScenario reads a share link, or a file or standard input ("-") that holds
// statements or a link.
func readScenario(command *cobra.Command, source string) (given givenScenario, err error) {
	link := source
	if !lab.IsLink(source) {
		file, err := readInput(command, source, lab.MaxScenarioBytes)
		if err != nil {
			return given, err
		}
		if link = linkIn(file); link == "" {
			given.Scenario, err = lab.Parse(file)
			return given, unreadable(err)
		}
	}
	given.shared = true
	given.Scenario, given.at, err = lab.ParseLink(link)
	return given, unreadable(err)
}

// linkIn finds the link of a file that holds nothing else: bare, in brackets or
// quotes, wrapped by a mail program, or saved as an Internet shortcut.
func linkIn(file []byte) string {
	text, _ := lab.Text(file)
	var link strings.Builder
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if address, found := strings.CutPrefix(line, "URL="); found && strings.Contains(text, "[InternetShortcut]") && lab.IsLink(address) {
			return address
		}
		if line = strings.Trim(line, "<>\"'`"); strings.HasPrefix(line, "#") && !strings.HasPrefix(line, "#run=") {
			continue
		}
		if strings.ContainsAny(line, " \t") {
			return ""
		}
		link.WriteString(line)
	}
	if !lab.IsLink(link.String()) {
		return ""
	}
	return link.String()
}

// openInput opens a file, or standard input for "-".
func openInput(command *cobra.Command, source string) (io.ReadCloser, error) {
	if source == "-" {
		return interruptible(command.Context(), io.NopCloser(command.InOrStdin())), nil
	}
	file, err := os.Open(source)
	if err != nil {
		return nil, unreadable(err)
	}
	return interruptible(command.Context(), file), nil
}

// interruptible ends a read at Ctrl-C, which a terminal or a pipe would sit out.
func interruptible(ctx context.Context, in io.ReadCloser) io.ReadCloser {
	r, w := io.Pipe()
	stop := context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		_, err := io.Copy(w, in)
		w.CloseWithError(err)
		_ = in.Close()
	}()
	return r
}

func readInput(command *cobra.Command, source string, most int64) ([]byte, error) {
	in, err := openInput(command, source)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }()
	text, err := io.ReadAll(io.LimitReader(in, most+1))
	if err == nil && int64(len(text)) > most {
		err = say.Errorf("%s is larger than %d MiB, the most that can be read here", source, most>>20)
	}
	return text, unreadable(err)
}
