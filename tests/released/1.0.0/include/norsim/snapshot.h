/* Snapshots of a whole chip: cells, weak cells, wear, registers, time, faults, and any operation or
 * frame in flight. Findings, rule settings and callbacks are not part of one.
 *
 * A chip can have any number, restored and freed in any order. Time and memory follow the sectors
 * that differ, not the size of the chip. Use a snapshot in the thread that its chip belongs to.
 */
#ifndef NORSIM_SNAPSHOT_H
#define NORSIM_SNAPSHOT_H

#include <norsim/norsim.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct norsim_snapshot norsim_snapshot;

/* NULL if there is no memory. */
NORSIM_API norsim_snapshot *norsim_take_snapshot(norsim_chip *chip);

/* The snapshot stays valid. NORSIM_E_ARGUMENT if it is another chip's; NORSIM_E_FULL if memory ran
 * out while the chip was changing. On failure the chip is unchanged. */
NORSIM_API int norsim_restore(norsim_chip *chip, const norsim_snapshot *snapshot);

/* Before or after the chip is freed. NULL is allowed. */
NORSIM_API void norsim_free_snapshot(norsim_snapshot *snapshot);

#ifdef __cplusplus
}
#endif

#endif
