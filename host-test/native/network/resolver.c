// Answers in the ways of lwIP's resolver: at once for an address, an empty name or a full table, and else later.

#include "network.h"

#include "lwip/dns.h"

#define TABLE_SIZE 4

typedef struct {
	char name[256];
	dns_found_callback found;
	void *context;
} Question;

static Question gQuestions[TABLE_SIZE];

err_t dns_gethostbyname(const char *name, ip_addr_t *address, dns_found_callback found, void *context)
{
	LWIP_ASSERT_CORE_LOCKED();
	if (!name[0] || (strlen(name) >= sizeof(gQuestions->name)))
		return ERR_ARG;
	if (ipaddr_aton(name, address))
		return ERR_OK;
	for (Question *question = gQuestions; question < gQuestions + TABLE_SIZE; question++)
		if (!question->found) {
			*question = (Question){.found = found, .context = context};
			strcpy(question->name, name);
			return ERR_INPROGRESS;
		}
	return ERR_MEM;
}

static void answer(void *data)
{
	char **texts = data;
	ip_addr_t address;
	for (Question *question = gQuestions; question < gQuestions + TABLE_SIZE; question++)
		if (question->found && !strcmp(question->name, texts[0])) {
			question->found(question->name, ipaddr_aton(texts[1], &address) ? &address : NULL, question->context);
			*question = (Question){0};
		}
}

// (name, address or "")
void resolver_answer(xsMachine *the)
{
	on_lwip_thread(answer, (char *[]){xsmcToString(xsArg(0)), xsmcToString(xsArg(1))});
}
