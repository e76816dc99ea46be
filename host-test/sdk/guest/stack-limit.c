// XS asks for the C stack's limit at every regular expression that it compiles, and for that glibc parses
// /proc/self/maps. That would be most of a utility meter's soak. The linker's --wrap sends XS here instead.

char *__real_fxCStackLimit(void);

char *__wrap_fxCStackLimit(void)
{
	static __thread char *limit;
	if (!limit)
		limit = __real_fxCStackLimit();
	return limit;
}
