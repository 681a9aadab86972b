/* G+Smo's parser lets some faults pass, so its files have them. */
#ifndef SB_CORE_INPUT_LOOSE_XML_H
#define SB_CORE_INPUT_LOOSE_XML_H

#include "core/input/source.h"

/* The same lines without comments and processing instructions, and with each bare & and each < in
 * an attribute escaped. */
sb_status sb_tighten_xml(sb_arena *arena, const sb_source *loose, sb_source *tight);

#endif
