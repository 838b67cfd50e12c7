package event

// NoEffect follows CONFIG SET of a setting that is remembered and nothing more.
var NoEffect = define("no-effect", Notable, Warning)
