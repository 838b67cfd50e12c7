package aof

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/memdisk"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

func encode(lines ...string) (data []byte) {
	for _, line := range lines {
		data = resp.AppendCommand(data, strings.Fields(line)...)
	}
	return data
}

// recorder takes a snapshot to be one line of text.
type recorder struct{ seen []string }

func (r *recorder) Snapshot(data []byte) (int, error) {
	line, _, whole := bytes.Cut(data, []byte("\n"))
	if !whole {
		return 0, errors.New("snapshot is cut short")
	}
	r.seen = append(r.seen, string(line))
	return len(line) + 1, nil
}

func (r *recorder) Commands() func([][]byte) error {
	return func(args [][]byte) error {
		r.seen = append(r.seen, string(bytes.Join(args, []byte(" "))))
		return nil
	}
}

func diskWith(t *testing.T, files map[string]string) *memdisk.Disk {
	disk := new(memdisk.Disk)
	for name, content := range files {
		if err := disk.Replace(name, []byte(content)); err != nil {
			t.Fatal(err)
		}
	}
	return disk
}

func contents(disk *memdisk.Disk) map[string]string {
	files := map[string]string{}
	for _, name := range disk.Names() {
		data, _ := disk.Read(name)
		files[name] = string(data)
	}
	return files
}

func TestEveryCutKeepsOnlyWholeCommandsAndTransactions(t *testing.T) {
	parts := [][]byte{encode("SET a 1"), []byte("#TS:1\r\n"), encode("MULTI", "INCR a", "INCR b", "EXEC"), encode("DEL a")}
	data := slices.Concat(parts...)
	for cut := range len(data) + 1 {
		want := 0
		for _, part := range parts {
			if want+len(part) > cut {
				break
			}
			want += len(part)
		}
		if got, err := scan(data[:cut], 0, new(recorder).Commands()); got != want || err != nil {
			t.Errorf("cut at %d: sound up to %d (%v), want %d", cut, got, err, want)
		}
	}
}

func TestDamageNamesTheFileAndChangesNothing(t *testing.T) {
	const two = "file one seq 1 type i\nfile two seq 2 type i\n"
	good := string(encode("SET a 1"))
	for want, files := range map[string]map[string]string{
		"d/one is damaged, and was left as it is: at byte 27": {"d/log.manifest": two, "d/one": good + "junk" + good, "d/two": "*1"},
		"d/one is cut short at byte 27, and is not the last":  {"d/log.manifest": two, "d/one": good + "*3", "d/two": good},
		"cannot read the append-only file d/two":              {"d/log.manifest": two, "d/one": good},
		"d/two is damaged":                                    {"d/log.manifest": two, "d/one": good, "d/two": "REDIS"},
		"d/log.manifest: line 2: the sequence numbers":        {"d/log.manifest": "file a seq 2 type i\nfile b seq 2 type i\n"},
		"d/log.manifest: line 1: \"../a\" is a path":          {"d/log.manifest": "file ../a seq 1 type b\n"},
		"d/log.manifest: line 1: expected":                    {"d/log.manifest": "file a seq 1\n"},
		"d/log.manifest: it lists no file":                    {"d/log.manifest": ""},
	} {
		disk := diskWith(t, files)
		if _, err := New(disk, "d", "log").Load(new(recorder), true); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		if !reflect.DeepEqual(contents(disk), files) {
			t.Errorf("%s: the files were changed", want)
		}
	}
}

func TestSingleFileOfOlderRedisMovesIntoTheFolder(t *testing.T) {
	disk := diskWith(t, map[string]string{"log": "REDIS old\n" + string(encode("SET a 1"))})
	log, into := New(disk, "d", "log"), new(recorder)
	loaded, err := log.Load(into, true)
	if err != nil || loaded != (Loaded{Found: true}) || !slices.Equal(into.seen, []string{"REDIS old", "SET a 1"}) {
		t.Fatalf("loaded %+v, %q, %v", loaded, into.seen, err)
	}
	if err := log.Rewrite([]byte("REDIS new\n")); err != nil {
		t.Fatal(err)
	}
	if want := []string{"d/log.1.base.rdb", "d/log.1.incr.aof", "d/log.manifest"}; !slices.Equal(disk.Names(), want) {
		t.Errorf("files are %q", disk.Names())
	}
}

// fillingDisk is full after a number of calls to Replace.
type fillingDisk struct {
	*memdisk.Disk
	room int
}

func (d *fillingDisk) Replace(name string, data []byte) error {
	if d.room--; d.room < 0 {
		return memdisk.ErrFull
	}
	return d.Disk.Replace(name, data)
}

func TestRewriteThatFailsAtAnyStepLeavesTheOldLog(t *testing.T) {
	const writes = 3
	for room := range writes + 1 {
		disk := &fillingDisk{Disk: new(memdisk.Disk), room: writes + room}
		log := New(disk, "d", "log")
		first := log.Rewrite([]byte("REDIS old\n"))
		log.Add(0, encode("SET a 1"))
		want := []string{"REDIS new", "SELECT 0", "SET b 2"}
		if log.Rewrite([]byte("REDIS new\n")) != nil {
			want = []string{"REDIS old", "SELECT 0", "SET a 1", "SET b 2"}
		}
		log.Add(0, encode("SET b 2"))
		flushed, into := log.Flush(true), new(recorder)
		_, err := New(disk, "d", "log").Load(into, false)
		if err = errors.Join(first, flushed, err); err != nil || !slices.Equal(into.seen, want) || (want[0] == "REDIS new") != (room == writes) {
			t.Errorf("room for %d: loaded %q (%v), want %q", room, into.seen, err, want)
		}
	}
}

// FuzzScan checks that a repair is final: what it keeps loads whole, and to the
// commands that the torn file began with.
func FuzzScan(f *testing.F) {
	f.Add(encode("SELECT 0", "MULTI", "SET a 1", "EXEC", "MULTI", "DEL a"))
	f.Add([]byte("#TS:1\r\n*1\r\n$9223372036854775807\r\n"))
	f.Add([]byte("*0\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		var torn, repaired recorder
		sound, _ := scan(data, 0, torn.Commands())
		again, err := scan(data[:sound], 0, repaired.Commands())
		if err != nil || again != sound || !slices.Equal(repaired.seen, torn.seen[:len(repaired.seen)]) {
			t.Fatalf("kept %d bytes, of which %d are sound (%v)", sound, again, err)
		}
	})
}

func FuzzManifest(f *testing.F) {
	f.Add("# note\nfile \"a b\" seq 2 type i\nfile a.1.base.rdb seq 1 type b\nfile old seq 1 type h extra 1\n")
	f.Fuzz(func(t *testing.T, text string) {
		if m, err := parseManifest(text); err == nil {
			if again, err := parseManifest(m.String()); err != nil || !slices.Equal(m, again) {
				t.Fatalf("%q came back as %q (%v)", m, again, err)
			}
		}
	})
}
