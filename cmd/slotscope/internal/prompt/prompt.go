// Package prompt reads the commands of `cli` from a terminal, with editing and history.
package prompt

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/term"

	"github.com/slotscope/slotscope/engine/admin"
)

const keptLines = 100

// Run sends the lines typed at a terminal to the shell, until the user leaves.
func Run(shell *admin.Shell, in *os.File, out io.Writer) error {
	editor := term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{in, out}, "")
	past := loadHistory()
	editor.History = past
	defer past.save()
	for {
		editor.SetPrompt(shell.Prompt())
		line, err := readLine(editor, int(in.Fd()))
		if word := strings.ToLower(strings.TrimSpace(line)); errors.Is(err, io.EOF) || word == "quit" || word == "exit" {
			return nil
		} else if err != nil {
			return err
		}
		if err := shell.Line(out, line); err != nil && !errors.Is(err, admin.ErrReply) {
			fmt.Fprintln(out, "(error)", err)
		}
		if shell.Interrupted() {
			return nil
		}
	}
}

// readLine keeps the terminal raw only while it reads, so that Ctrl-C ends a command that blocks.
func readLine(editor *term.Terminal, fd int) (string, error) {
	cooked, err := term.MakeRaw(fd)
	if err != nil {
		return "", err
	}
	if width, height, err := term.GetSize(fd); err == nil && width > 0 {
		_ = editor.SetSize(width, height)
	}
	line, err := editor.ReadLine()
	return line, errors.Join(err, term.Restore(fd, cooked))
}

// history implements term.History. Its file is plain lines, oldest first.
type history struct {
	path  string
	lines []string
}

var secret = regexp.MustCompile(`(?i)\b(auth2?|requirepass|masterauth|auth-pass|sentinel-pass|acl)\b`)

func loadHistory() *history {
	dir, err := os.UserConfigDir()
	if err != nil {
		return new(history)
	}
	h := &history{path: filepath.Join(dir, "slotscope", "cli_history")}
	text, _ := os.ReadFile(h.path)
	for line := range strings.Lines(string(text)) {
		h.Add(strings.TrimRight(line, "\r\n"))
	}
	return h
}

func (h *history) Len() int          { return len(h.lines) }
func (h *history) At(age int) string { return h.lines[len(h.lines)-1-age] }

func (h *history) Add(line string) {
	if line != "" && !secret.MatchString(line) {
		h.lines = append(h.lines[max(0, len(h.lines)-keptLines+1):], line)
	}
}

// save gives up quietly: a history is not worth an error.
func (h *history) save() {
	if h.path != "" && os.MkdirAll(filepath.Dir(h.path), 0o700) == nil {
		_ = os.WriteFile(h.path, []byte(strings.Join(h.lines, "\n")+"\n"), 0o600)
	}
}
