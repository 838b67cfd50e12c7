package event

// NoEffect follows CONFIG SET of a setting that is remembered and nothing more.
var NoEffect = define("no-effect", Notable, Warning)

// ScriptLog is a script's call of redis.log.
var ScriptLog = define("script-log", Notable, Neutral)

// SlowCommand says that one command keeps Node from answering anyone.
var SlowCommand = define("slow-command", Notable, Warning)

// LimitReached says that a setting made Node close a connection, which is Peer's if it is a node's.
var LimitReached = define("limit-reached", Notable, Warning)
