// Package rdb writes and reads Redis's snapshot files and DUMP payloads. It
// writes the plain encodings of version 10 or 11, and reads every encoding up to
// version 12 of strings, lists, sets, sorted sets, hashes and streams.
package rdb

import (
	"hash/crc64"

	"github.com/slotscope/slotscope/engine/internal/dialect"
)

const (
	// newestRead is the version of Redis 7.4 and 8.0.
	newestRead = 12
	magic      = "REDIS"
	// firstChecksummed is the first version whose files end in a checksum.
	firstChecksummed = 5
)

// Version is the version that a dialect writes.
func Version(d dialect.Dialect) int {
	if d.Has(dialect.RDB11) {
		return 11
	}
	return 10
}

// The byte before a value says what it is and how it is encoded.
const (
	typeString         = 0
	typeList           = 1
	typeSet            = 2
	typeSortedSetText  = 3
	typeHash           = 4
	typeSortedSet      = 5
	typeOldModule      = 6
	typeModule         = 7
	typeHashZipmap     = 9
	typeListZiplist    = 10
	typeSetIntset      = 11
	typeSortedZiplist  = 12
	typeHashZiplist    = 13
	typeListZiplists   = 14
	typeOldStream      = 15
	typeHashListpack   = 16
	typeSortedListpack = 17
	typeListListpacks  = 18
	typeStream         = 19
	// From version 11.
	typeSetListpack        = 20
	typeStreamWithActivity = 21
	// From version 12, four forms of a hash whose fields expire.
	typeFirstExpiringHash = 22
	typeLastExpiringHash  = 25
)

// In a file, these bytes may stand where a type would.
const (
	opSlotSizes     = 244
	opFunction      = 245
	opOldFunction   = 246
	opModuleAux     = 247
	opIdle          = 248
	opFrequency     = 249
	opAux           = 250
	opResize        = 251
	opExpireMs      = 252
	opExpireSeconds = 253
	opSelect        = 254
	opEnd           = 255
)

// The first byte of a length says how it goes on.
const (
	length14Bits = 0x40
	length32Bits = 0x80
	length64Bits = 0x81
	stringInt8   = 0xc0
	stringInt16  = 0xc1
	stringInt32  = 0xc2
	stringLZF    = 0xc3
)

var jones = crc64.MakeTable(0x95ac9329ac4bc9b5)

// checksum is CRC-64/Jones. The standard library inverts before and after; Redis does not.
func checksum(data []byte) uint64 { return ^crc64.Update(^uint64(0), jones, data) }
