#include "core/assembly/assemble.h"

#include "core/assembly/interface.h"
#include "core/discretization/numbering.h"

/* A patch's rows come in parts: its own, and those of each side that follows another. */
enum { OWN_PART = SB_MAX_SIDES, PARTS };

typedef struct {
  sb_arena *scratch;
  const sb_discretization *discretization;
  sb_selection selection;
  sb_terms terms;
  sb_summand *a, *b, *q;
  int count, joints; /* of the pieces: A has those of the joints too */
  sb_blocks *blocks;
} collection;

static sb_link renumbered(const collection *c, int block, sb_link link) {
  const sb_index *number = c->selection.number[block];
  return number && link ? sb_link_sign(link) * sb_link_to(number[sb_link_target(link)]) : link;
}

/* From a column to the row of the same unknown, or 0 if that is not wanted. */
static sb_link row_for(const collection *c, int block, sb_link column) {
  const sb_range own = c->selection.own[block];
  return sb_link_target(column) >= own.begin && sb_link_target(column) < own.end
             ? column - sb_link_sign(column) * own.begin
             : 0;
}

/* A function of field f: its row, and the part that gives it. */
static sb_link locate(const collection *c, const sb_patch *patch, int f,
                      const sb_index index[SB_MAX_DIM], int *part) {
  const int block = f < patch->space.dim ? SB_VELOCITIES : SB_PRESSURES;
  const int side =
      block == SB_VELOCITIES && c->selection.number[block] ? sb_followed_side(patch, f, index) : -1;
  *part = side < 0 ? OWN_PART : side;
  return row_for(c, block,
                 renumbered(c, block,
                            block == SB_VELOCITIES
                                ? sb_velocity_link(patch, f, index)
                                : sb_link_to(patch->first_pressure +
                                             sb_field_unknown(&patch->space.pressure, index))));
}

static void find_boxes(const collection *c, const sb_patch *patch, sb_box boxes[PARTS]) {
  for (int f = 0; f <= patch->space.dim; f++)
    for (sb_index i = 0; i < sb_space_field(&patch->space, f)->count; i++) {
      sb_index index[SB_MAX_DIM];
      int part = 0;
      sb_field_index(sb_space_field(&patch->space, f), i, index);
      if (!locate(c, patch, f, index, &part))
        continue;
      sb_box *box = &boxes[part];
      for (int d = 0; d < SB_MAX_DIM; d++) {
        const sb_index end = SB_MAX(box->begin[d] + box->size[d], index[d] + 1);
        box->begin[d] = box->size[d] ? SB_MIN(box->begin[d], index[d]) : index[d];
        box->size[d] = end - box->begin[d];
      }
    }
}

static sb_status add_part(collection *c, const sb_patch *patch, const sb_box *box, int part,
                          const sb_link *columns) {
  const sb_space space = sb_space_box(&patch->space, box);
  sb_blocks local;
  sb_link *rows = NULL;
  SB_TRY(sb_assemble_patch(c->scratch, patch, &space, c->terms, &local));
  SB_ALLOC(c->scratch, rows, space.n_u + space.n_p);
  sb_link *next = rows;
  for (int f = 0; f <= space.dim; f++)
    for (sb_index i = 0; i < sb_space_field(&space, f)->count; i++) {
      sb_index index[SB_MAX_DIM];
      int its_part = 0;
      sb_field_index(sb_space_field(&space, f), i, index);
      const sb_link row = locate(c, patch, f, index, &its_part);
      *next++ = its_part == part ? row : 0;
    }
  c->a[c->joints + c->count] = (sb_summand){local.a, rows, columns};
  c->b[c->count] = (sb_summand){local.b, rows + space.n_u, columns};
  c->q[c->count++] = (sb_summand){local.q, rows + space.n_u, columns + patch->space.n_u};
  if (c->terms & SB_LOAD) {
    sb_scatter((sb_links){space.n_u, rows}, local.f, c->blocks->f);
    sb_scatter((sb_links){space.n_p, rows + space.n_u}, local.g, c->blocks->g);
  }
  return SB_OK;
}

static sb_status add_patch(collection *c, const sb_patch *patch) {
  sb_box boxes[PARTS] = {0};
  sb_link *columns = NULL;
  find_boxes(c, patch, boxes);
  for (int part = 0; part < PARTS; part++) {
    if (!boxes[part].size[0])
      continue;
    if (!columns) {
      SB_ALLOC(c->scratch, columns, patch->space.n_u + patch->space.n_p);
      for (sb_index i = 0; i < patch->space.n_u; i++)
        columns[i] = renumbered(c, SB_VELOCITIES, sb_link_at(patch->velocity, i));
      for (sb_index i = 0; i < patch->space.n_p; i++)
        columns[patch->space.n_u + i] =
            renumbered(c, SB_PRESSURES, sb_link_to(patch->first_pressure + i));
    }
    SB_TRY(add_part(c, patch, &boxes[part], part, columns));
  }
  return SB_OK;
}

/* As on a wall, the fixed part of the velocity moves to the right-hand side. */
static sb_status lift(const collection *c, const sb_joint *joint, const sb_link *rows) {
  double *load = NULL;
  SB_ALLOC(c->scratch, load, joint->matrix.rows);
  sb_csr_multiply_add(&joint->matrix, -1, joint->fixed, load);
  sb_scatter((sb_links){joint->matrix.rows, rows}, load, c->blocks->f);
  return SB_OK;
}

static sb_status add_interfaces(collection *c) {
  const sb_domain *domain = sb_domain_of(c->discretization);
  sb_joint *joints = NULL;
  SB_ALLOC(c->scratch, joints, domain->interface_count);
  for (int i = 0; i < domain->interface_count; i++) {
    sb_joint *joint = &joints[c->joints];
    sb_link *rows = NULL;
    bool wanted = false;
    SB_TRY(sb_joint_create(c->scratch, c->discretization, &domain->interfaces[i], joint));
    SB_ALLOC(c->scratch, rows, joint->layers.n_u);
    for (sb_index j = 0; j < joint->layers.n_u; j++) {
      joint->links[j] = renumbered(c, SB_VELOCITIES, joint->links[j]);
      rows[j] = row_for(c, SB_VELOCITIES, joint->links[j]);
      wanted = wanted || rows[j];
    }
    if (wanted && ((c->terms & SB_INTERFACES) || joint->fixed))
      c->a[c->joints++] = (sb_summand){.rows = rows, .columns = joint->links};
  }
  SB_TRY(sb_assemble_joints(c->scratch, c->discretization, joints, c->joints));
  for (int i = 0; i < c->joints; i++) {
    if (c->terms & SB_INTERFACES)
      c->a[i].matrix = joints[i].matrix;
    if ((c->terms & SB_SIDE_DATA) && joints[i].fixed)
      SB_TRY(lift(c, &joints[i], c->a[i].rows));
  }
  return SB_OK;
}

sb_status sb_assemble_rows(sb_arena *arena, const sb_discretization *discretization,
                           const sb_selection *selection, sb_terms terms, sb_blocks *blocks) {
  const sb_discretization *d = discretization;
  const sb_index n_u = selection->own[SB_VELOCITIES].end - selection->own[SB_VELOCITIES].begin;
  const sb_index n_p = selection->own[SB_PRESSURES].end - selection->own[SB_PRESSURES].begin;
  const int most = PARTS * d->patch_count;
  collection c = {.discretization = d, .selection = *selection, .terms = terms, .blocks = blocks};
  *blocks = (sb_blocks){0};
  if (terms & SB_LOAD) {
    SB_ALLOC(arena, blocks->f, n_u);
    SB_ALLOC(arena, blocks->g, n_p);
  }
  SB_TRY(sb_arena_child(arena, &c.scratch));
  SB_ALLOC(c.scratch, c.a, most + sb_domain_of(d)->interface_count);
  SB_ALLOC(c.scratch, c.b, most);
  SB_ALLOC(c.scratch, c.q, most);
  if (terms & (SB_INTERFACES | SB_SIDE_DATA))
    SB_TRY(add_interfaces(&c));
  for (int p = 0; p < d->patch_count && terms != SB_INTERFACES; p++)
    SB_TRY(add_patch(&c, &d->patches[p]));
  if (terms & SB_STIFFNESS)
    SB_TRY(sb_csr_merge(arena, c.a, c.joints + c.count, n_u, d->n_u, &blocks->a));
  if (terms & SB_COUPLING) {
    SB_TRY(sb_csr_merge(arena, c.b, c.count, n_p, d->n_u, &blocks->b));
    SB_TRY(sb_csr_merge(arena, c.q, c.count, n_p, d->n_p, &blocks->q));
  }
  sb_arena_free(c.scratch);
  return SB_OK;
}

sb_status sb_assemble(sb_arena *arena, const sb_discretization *discretization, sb_terms terms,
                      sb_blocks *blocks) {
  const sb_selection all = {.own = {{0, discretization->n_u}, {0, discretization->n_p}}};
  return sb_is_single(discretization) && terms != SB_INTERFACES
             ? sb_assemble_patch(arena, discretization->patches, &discretization->patches->space,
                                 terms, blocks)
             : sb_assemble_rows(arena, discretization, &all, terms, blocks);
}

/* A function near an interface has about as many neighbours across it as it has on its own side. */
sb_sizes sb_assembly_sizes(const sb_discretization *discretization) {
  sb_sizes sizes = sb_discretization_sizes(discretization);
  sizes.nnz_a = 0;
  for (int p = 0; p < discretization->patch_count; p++) {
    const sb_space *space = &discretization->patches[p].space;
    const int64_t entries = sb_pattern_sizes(space).nnz_a;
    sizes.nnz_a += entries;
    for (int side = 0; side < 2 * space->dim; side++)
      sizes.nnz_a += space->sides[side] == SB_JOINED ? entries / space->pressure.size[side / 2] : 0;
  }
  return sizes;
}

sb_status sb_assembly_fits(const sb_discretization *discretization) {
  const sb_sizes sizes = sb_assembly_sizes(discretization);
  return sb_sizes_fit(&sizes);
}

sb_sizes sb_block_sizes(const sb_blocks *blocks) {
  return (sb_sizes){blocks->a.rows, blocks->b.rows, sb_csr_entries(&blocks->a),
                    sb_csr_entries(&blocks->b), sb_csr_entries(&blocks->q)};
}
