// A TLS session as an XS object.

#include "wattlet-tls-session.h"

#include "xsmc.h"
#include "xsHost.h"

static TlsSession *sessionOf(xsMachine *the)
{
	TlsSession *session = xsmcGetHostData(xsThis);
	if (!session)
		xsUnknownError("the TLS session is closed");
	return session;
}

// Throws the reason if it has failed.
static TlsState stateOf(xsMachine *the)
{
	TlsSession *session = sessionOf(the);
	TlsState state = wattlet_tls_session_state(session);
	if (kTlsFailed == state) {
		// xsUnknownError would cut it short.
		xsmcSetString(xsResult, (char *)wattlet_tls_session_failure(session));
		xsThrow(xsResult);
	}
	return state;
}

static TlsSession *idleSession(xsMachine *the)
{
	if (kTlsBusy == stateOf(the))
		xsUnknownError("the TLS session is busy");
	return sessionOf(the);
}

static TlsSession *openSession(xsMachine *the)
{
	if (kTlsOpen != stateOf(the))
		xsUnknownError("not connected");
	return sessionOf(the);
}

static TlsPiece firstArgument(xsMachine *the, size_t most)
{
	void *bytes;
	xsUnsignedValue length;
	xsmcGetBufferReadable(xsArg(0), &bytes, &length);
	if (!length || (length > most))
		xsRangeError("not from 1 to %d bytes", (int)most);
	return (TlsPiece){bytes, length};
}

void wattlet_tls_destructor(void *session)
{
	if (session)
		wattlet_tls_session_close(session);
}

// (host, ca)
void wattlet_tls_open(xsMachine *the)
{
	// Making a string of one may move the other.
	xsmcToString(xsArg(0));
	const char *ca = xsmcToString(xsArg(1));
	TlsSession *session = wattlet_tls_session_open(xsmcToString(xsArg(0)), ca);
	if (!session) {
		xsmcSetString(xsResult, TLS_NO_MEMORY);
		xsThrow(xsResult);
	}
	xsmcSetHostData(xsThis, session);
}

void wattlet_tls_close(xsMachine *the)
{
	wattlet_tls_destructor(xsmcGetHostData(xsThis));
	xsmcSetHostData(xsThis, NULL);
}

void wattlet_tls_state(xsMachine *the)
{
	TlsState state = stateOf(the);
	xsmcSetInteger(xsResult, state);
}

void wattlet_tls_wanted(xsMachine *the)
{
	size_t wanted = wattlet_tls_session_wanted(idleSession(the));
	xsmcSetInteger(xsResult, wanted);
}

// (bytes)
void wattlet_tls_feed(xsMachine *the)
{
	TlsSession *session = idleSession(the);
	size_t plain = wattlet_tls_session_feed(session, firstArgument(the, wattlet_tls_session_wanted(session)));
	xsmcSetInteger(xsResult, plain);
}

// (count)
void wattlet_tls_read(xsMachine *the)
{
	int count = xsmcToInteger(xsArg(0));
	TlsSession *session = openSession(the);
	if (!wattlet_tls_session_read(session, xsmcSetArrayBuffer(xsResult, NULL, count), count))
		stateOf(the);
}

// (plain)
void wattlet_tls_write(xsMachine *the)
{
	TlsSession *session = openSession(the);
	wattlet_tls_session_write(session, firstArgument(the, TLS_MAX_FRAGMENT));
}

void wattlet_tls_end(xsMachine *the)
{
	wattlet_tls_session_end(openSession(the));
}

void wattlet_tls_take_output(xsMachine *the)
{
	TlsPiece output = wattlet_tls_session_take_output(idleSession(the));
	if (output.length)
		xsmcSetArrayBuffer(xsResult, (void *)output.bytes, output.length);
}
