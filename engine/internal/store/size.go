package store

// What is held beside the bytes themselves, as measured on a 64-bit heap. They
// are constants so that every build reckons alike.
const (
	KeyOverhead        = 112
	ElementOverhead    = 64
	collectionOverhead = 128
)

// SizeOf reckons the memory of a value. It looks at every element.
func SizeOf(value Value) int64 {
	size := int64(collectionOverhead) + int64(value.Len())*ElementOverhead
	switch v := value.(type) {
	case Plain, Edited:
		return int64(v.Len())
	case *List:
		for i := range v.Len() {
			size += int64(len(v.At(i)))
		}
	case *Set:
		for member := range v.all() {
			size += int64(len(member))
		}
	case *SortedSet:
		for name := range v.all() {
			size += int64(len(name))
		}
	case *Hash:
		for field, text := range v.all() {
			size += int64(len(field) + len(text))
		}
	}
	return size
}

// Size reckons the memory of all keys and values.
func (db *DB) Size() (size int64) {
	for key, item := range db.All() {
		size += KeyOverhead + int64(len(key)) + SizeOf(item.Value)
	}
	return size
}
