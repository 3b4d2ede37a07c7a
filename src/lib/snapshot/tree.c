#include "lib/snapshot/tree.h"

#include <stdlib.h>

enum {
    FAN_BITS = 4,
    FAN = 1 << FAN_BITS,
};

/* A node is a branch, or at level 0 a leaf. Both start with their count of owners. */
struct branch {
    size_t owners;
    void *children[FAN];
};

static void *retain(void *node)
{
    if (node) {
        ++*(size_t *)node;
    }
    return node;
}

static void release(void *node, unsigned level)
{
    if (!node || --*(size_t *)node > 0) {
        return;
    }
    for (unsigned i = 0; level > 0 && i < FAN; i++) {
        release(((struct branch *)node)->children[i], level - 1);
    }
    free(node);
}

static unsigned slot_of(uint32_t sector, unsigned level)
{
    return (sector >> (level - 1) * FAN_BITS) % FAN;
}

static void *child_of(const struct branch *branch, unsigned slot)
{
    return branch ? branch->children[slot] : NULL;
}

struct nsi_tree nsi_tree_empty(uint32_t sectors)
{
    struct nsi_tree tree = {NULL, 1};
    while ((sectors - 1) >> tree.levels * FAN_BITS) {
        tree.levels++;
    }
    return tree;
}

struct nsi_tree nsi_tree_share(struct nsi_tree tree)
{
    retain(tree.root);
    return tree;
}

void nsi_tree_release(struct nsi_tree tree)
{
    release(tree.root, tree.levels);
}

struct nsi_leaf *nsi_tree_find(struct nsi_tree tree, uint32_t sector)
{
    void *node = tree.root;
    for (unsigned level = tree.levels; level > 0; level--) {
        node = child_of(node, slot_of(sector, level));
    }
    return node;
}

/* Makes the branch at `place` one that no other version has. */
static struct branch *own_branch(void **place)
{
    struct branch *old = *place;
    if (old && old->owners == 1) {
        return old;
    }
    struct branch *branch = malloc(sizeof *branch);
    if (!branch) {
        return NULL;
    }
    branch->owners = 1;
    for (unsigned i = 0; i < FAN; i++) {
        branch->children[i] = retain(child_of(old, i));
    }
    if (old) {
        old->owners--;
    }
    *place = branch;
    return branch;
}

struct nsi_leaf *nsi_tree_store(struct nsi_tree *tree, const norsim_chip *chip, uint32_t sector)
{
    void **place = &tree->root;
    for (unsigned level = tree->levels; level > 0; level--) {
        struct branch *branch = own_branch(place);
        if (!branch) {
            return NULL;
        }
        place = &branch->children[slot_of(sector, level)];
    }
    struct nsi_leaf *leaf = malloc(sizeof *leaf + nsi_sector_copy_size(chip, sector));
    if (!leaf) {
        return NULL;
    }
    *leaf = (struct nsi_leaf){.owners = 1};
    nsi_copy_sector(chip, sector, &leaf->copy);
    release(*place, 0);
    *place = leaf;
    return leaf;
}

static void compare(const void *one, const void *other, unsigned level, nsi_tree_visitor *visit,
                    void *context)
{
    if (one == other) {
        return;
    }
    if (level == 0) {
        const struct nsi_leaf *leaf = one ? one : other;
        visit(context, leaf->copy.sector);
        return;
    }
    for (unsigned i = 0; i < FAN; i++) {
        compare(child_of(one, i), child_of(other, i), level - 1, visit, context);
    }
}

void nsi_tree_compare(struct nsi_tree one, struct nsi_tree other, nsi_tree_visitor *visit,
                      void *context)
{
    compare(one.root, other.root, one.levels, visit, context);
}
