// The manifest preloads the firmware through this module. A module that it names itself has the code of each closure,
// and each string literal, copied to RAM whenever it is evaluated; one that is only imported uses them in flash.
import "main";
