package event

// NoEffect follows CONFIG SET of a setting that is remembered and nothing more.
var NoEffect = define("no-effect", Notable, Warning)

// ScriptLog is a script's call of redis.log.
var ScriptLog = define("script-log", Notable, Neutral)
