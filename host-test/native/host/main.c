// Runs a script on XS: `program SCRIPT [ARGUMENT]`. Its `native` and `Native` find C functions by name, as xsc's do.

#define _GNU_SOURCE

#include "xsmc.h"
#include "xsHost.h"
#include "builtinCommon.h"

#include <dlfcn.h>
#include <stdio.h>

// While it is 1, XS collects garbage at every allocation.
extern int gxStress;

static const char *gArgument;

// Libraries are not instrumented, so what they read of a freed block is made nonsense.
const char *__asan_default_options(void)
{
	return "detect_stack_use_after_return=1:max_free_fill_size=4096:handle_abort=1";
}

xsSlot *builtinGetCallback(xsMachine *the, xsIdentifier id)
{
	xsSlot callback;
	xsmcGet(callback, xsArg(0), id);
	return xsmcTest(callback) ? fxToReference(the, &callback) : NULL;
}

static void *findFunction(xsMachine *the)
{
	void *function = dlsym(RTLD_DEFAULT, xsmcToString(xsArg(0)));
	if (!function)
		xsUnknownError("no C function is named %s", xsmcToString(xsArg(0)));
	return function;
}

static void nativeFunction(xsMachine *the)
{
	xsResult = xsNewHostFunction(findFunction(the), 0);
}

static void construct(xsMachine *the)
{
	xsmcGet(xsResult, xsTarget, xsID("prototype"));
	xsThis = xsNewHostInstance(xsResult);
	xsResult = xsThis;
}

static void nativeClass(xsMachine *the)
{
	xsResult = xsNewHostObject(findFunction(the));
	xsResult = xsNewHostConstructor(construct, 0, xsResult);
}

void host_argument(xsMachine *the)
{
	xsmcSetString(xsResult, (char *)gArgument);
}

void host_ask(xsMachine *the)
{
	char *line = NULL;
	size_t size;
	puts(xsmcToString(xsArg(0)));
	fflush(stdout);
	ssize_t length = getline(&line, &size, stdin);
	if (length < 1)
		abort();
	xsmcSetStringBuffer(xsResult, line, length - 1);
	free(line);
}

void host_collect(xsMachine *the)
{
	xsCollectGarbage();
}

void host_stress(xsMachine *the)
{
	gxStress = xsmcTest(xsArg(0));
}

void host_equal(xsMachine *the)
{
	void *first, *second;
	xsUnsignedValue firstLength, secondLength;
	xsmcGetBufferReadable(xsArg(0), &first, &firstLength);
	xsmcGetBufferReadable(xsArg(1), &second, &secondLength);
	xsmcSetBoolean(xsResult, (firstLength == secondLength) && (!firstLength || !memcmp(first, second, firstLength)));
}

static void define(xsMachine *the, char *name, xsCallback function)
{
	xsIdentifier id = xsID(name);
	xsResult = xsNewHostFunction(function, 1);
	xsmcSet(xsGlobal, id, xsResult);
}

static bool run(xsMachine *the, char *script)
{
	volatile bool passed = false;
	xsTry {
		define(the, "native", nativeFunction);
		define(the, "Native", nativeClass);
		xsmcSetString(xsResult, script);
		xsmcCall_noResult(xsGlobal, xsID("eval"), &xsResult, NULL);
		passed = true;
	}
	xsCatch {
		xsmcGet(xsResult, xsException, xsID("stack"));
		fprintf(stderr, "%s\n", xsmcToString(*(xsmcTest(xsResult) ? &xsResult : &xsException)));
	}
	return passed;
}

int main(int count, char **arguments)
{
	char *script = NULL;
	size_t size;
	FILE *file = fopen(arguments[1], "r");
	if (!file || (getdelim(&script, &size, 0, file) < 0))
		return 2;
	fclose(file);
	gArgument = (count > 2) ? arguments[2] : "";

	xsCreation creation = {
		.initialChunkSize = 1 << 20,
		.incrementalChunkSize = 1 << 20,
		.initialHeapCount = 1 << 14,
		.incrementalHeapCount = 1 << 12,
		.stackCount = 1 << 12,
		.initialKeyCount = 1 << 12,
		.incrementalKeyCount = 1 << 10,
		.nameModulo = 1993,
		.symbolModulo = 127,
		.parserBufferSize = 1 << 16,
		.parserTableModulo = 1993,
	};
	xsMachine *machine = xsCreateMachine(&creation, "guest", NULL);
	volatile bool passed = false;
	xsBeginHost(machine);
	passed = run(the, script);
	xsEndHost(machine);
	free(script);
	// What a failed script leaves open is no news.
	if (!passed)
		_Exit(1);
	xsDeleteMachine(machine);
	return 0;
}
