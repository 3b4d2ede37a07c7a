/* A map from sector numbers to copies of sectors. Versions of it share all that they have in
 * common, so making one is free, and comparing two visits only what differs. */
#ifndef NSI_SNAPSHOT_TREE_H
#define NSI_SNAPSHOT_TREE_H

#include "lib/snapshot/sector.h"

struct nsi_leaf {
    size_t owners;
    struct nsi_leaf *next_dirty; /* these two are for the tree's user */
    bool dirty;
    struct nsi_sector_copy copy;
};

struct nsi_tree {
    void *root;
    unsigned levels;
};

struct nsi_tree nsi_tree_empty(uint32_t sectors);
/* Another version with the same contents. Release each. */
struct nsi_tree nsi_tree_share(struct nsi_tree tree);
void nsi_tree_release(struct nsi_tree tree);

/* NULL if the sector is not in it. */
struct nsi_leaf *nsi_tree_find(struct nsi_tree tree, uint32_t sector);
/* Copies the chip's sector into this version alone. NULL if there is no memory. */
struct nsi_leaf *nsi_tree_store(struct nsi_tree *tree, const norsim_chip *chip, uint32_t sector);

typedef void nsi_tree_visitor(void *context, uint32_t sector);
/* Visits each sector whose copy the two do not share. */
void nsi_tree_compare(struct nsi_tree one, struct nsi_tree other, nsi_tree_visitor *visit,
                      void *context);

#endif
