package syntax

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	// linkVersion is the newest format of share link that can be read.
	linkVersion = 1
	// maxLinkBytes is well within what browsers allow in an address.
	maxLinkBytes = 256 << 10
)

// A link's fragment is "run=VERSION.DATA&t=MILLISECONDS". The data is a .lab
// file, in zlib and then in base64 for URLs.
var linkPattern = regexp.MustCompile(`^(?:[^#\s]*#)?run=`)

// Fragment packs the text of a scenario, and a time in it, as what follows a link's "#".
func Fragment(scenario string, at time.Duration) (string, error) {
	var packed bytes.Buffer
	w, _ := zlib.NewWriterLevel(&packed, zlib.BestCompression)
	// Neither can fail on a buffer.
	_, _ = io.WriteString(w, scenario)
	_ = w.Close()
	fragment := "run=" + strconv.Itoa(linkVersion) + "." + base64.RawURLEncoding.EncodeToString(packed.Bytes()) +
		"&t=" + strconv.FormatFloat(Millis(at), 'f', -1, 64)
	if len(fragment) > maxLinkBytes {
		return "", Mistakef("this run is too long for a link (%d KiB; the most is %d); save it as a file", len(fragment)>>10, maxLinkBytes>>10)
	}
	return fragment, nil
}

// IsLink reports whether text is meant as a share link, or as the fragment of one.
func IsLink(text string) bool { return linkPattern.MatchString(Trim(text)) }

// ReadLink reads a share link or its fragment, and returns the scenario's file and the
// time in it. The address before the "#" is never used.
func ReadLink(link string) (file []byte, at time.Duration, err error) {
	link = Trim(link)
	switch {
	case !IsLink(link):
		return nil, 0, &Error{Err: Mistakef(`this is not a share link: it has no "#run="`)}
	case len(link) > maxLinkBytes+2048:
		return nil, 0, &Error{Err: Mistakef("this link is too long: the most is %d KiB", maxLinkBytes>>10)}
	}
	fields := strings.Split(link[len(linkPattern.FindString(link)):], "&")
	file, err = unpack(fields[0])
	if err != nil {
		return nil, 0, &Error{Err: err}
	}
	for _, field := range fields[1:] {
		if text, isTime := strings.CutPrefix(field, "t="); isTime {
			if at, err = time.ParseDuration(text + "ms"); err != nil || at < 0 || at > MaxDuration {
				return nil, 0, &Error{Err: Mistakef("this link is damaged: its time cannot be read")}
			}
		}
	}
	return file, at, nil
}

func unpack(field string) ([]byte, error) {
	damaged := Mistakef("this link is damaged; it may have been cut short when it was copied")
	number, data, _ := strings.Cut(field, ".")
	switch version, err := strconv.Atoi(number); {
	case err != nil || version < 1:
		return nil, damaged
	case version > linkVersion:
		return nil, Mistakef("this link is in format %d, and this Slotscope reads up to %d; upgrade it", version, linkVersion)
	}
	r, err := zlib.NewReader(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(data)))
	if err != nil {
		return nil, damaged
	}
	// Parse refuses the one byte too many.
	file, err := io.ReadAll(io.LimitReader(r, MaxScenarioBytes+1))
	if err != nil {
		return nil, damaged
	}
	return file, nil
}
