/* One domain, as the programs of the field write it. Its two patches are curved, rational and of
 * different degrees and sizes in each direction, so that no misreading gives the same map. */
#include "tests/check.h"

#define KNOTS_1 "0 0 0.5 1 1"
#define KNOTS_2 "0 0 0 1 1 1"
#define WEIGHTS "2 2 2 1 1 1 2 2 2"

#define TEXT_PATCH(x) "PATCH\n1 2\n3 3\n" KNOTS_1 "\n" KNOTS_2 "\n" x "\n0 0 0 1 1 1 4 4 4\n"
#define TEXT_LEFT TEXT_PATCH("0 2 4 0.25 1.25 2.25 0 2 4")
#define TEXT_RIGHT TEXT_PATCH("4 7 10 2.25 3.75 5.25 4 7 10")
#define TEXT_PATCHES TEXT_LEFT WEIGHTS "\n" TEXT_RIGHT WEIGHTS "\n"
#define TEXT_Z "10 10 10 5 5 5 10 10 10\n"
#define TEXT_JOINT "INTERFACE 1\n1 2\n2 1\n1\n"

#define BASIS(attributes, degree, knots)                                                           \
  "<Basis type='BSplineBasis' " attributes "><KnotVector degree='" #degree "'" knots               \
  "</KnotVector></Basis>"
#define BASES BASIS("index='0'", 1, ">" KNOTS_1) BASIS("index='1'", 2, ">" KNOTS_2)
#define PATCH(id, bases, weights, points)                                                          \
  "<Geometry type='TensorNurbs2' id='" #id "'><Basis type='TensorNurbsBasis2'>"                    \
  "<Basis type='TensorBSplineBasis2'>" bases "</Basis><weights" weights "</weights></Basis>\n"     \
  "<coefs " points "</coefs></Geometry>\n"
#define LEFT_POINTS "geoDim='2'>0 0 1 0 2 0 0.25 1 1.25 1 2.25 1 0 2 1 2 2 2"
#define LEFT PATCH(5, BASES, ">" WEIGHTS, LEFT_POINTS)
#define RIGHT                                                                                      \
  PATCH(6, BASES, ">" WEIGHTS, "geoDim='2'>2 0 3.5 0 5 0 2.25 1 3.75 1 5.25 1 2 2 3.5 2 5 2")
#define WHOLE(lists) "<MultiPatch><patches type='id_range'>5 6</patches>" lists "</MultiPatch>"
#define JOINT "<interfaces>5 2 6 1 0 1 0 1</interfaces>"

#define G2_PATCH(header, z, z_mid, a, b, c, d, e, f)                                               \
  header "\n3 2\n" KNOTS_1 "\n3 3\n" KNOTS_2 "\n" #a " 0" z " 2\n" #b " 0" z " 2\n" #c " 0" z      \
         " 2\n" #d " 1" z_mid " 1\n" #e " 1" z_mid " 1\n" #f " 1" z_mid " 1\n" #a " 4" z " 2 " #b  \
         " 4" z " 2\n" #c " 4" z " 2\n\n"
#define G2(header, z, z_mid)                                                                       \
  G2_PATCH(header, z, z_mid, 0, 2, 4, 0.25, 1.25, 2.25)                                            \
  G2_PATCH(header, z, z_mid, 4, 7, 10, 2.25, 3.75, 5.25)

static const spelling spellings[] = {
    {"GeoPDEs 2.1", "2 2 2 1 0\n" TEXT_PATCHES TEXT_JOINT},
    {"a comment that looks like a version",
     "# nurbs mesh v.2.1\n# A NURBS plate, 0.75 m wide\n2 2 2\n" TEXT_PATCHES},
    {"that comment alone", "# NURBS, 0.7 m wide\n2 2 2\n" TEXT_PATCHES},
    {"no count of subdomains", "# nurbs mesh v.2.1\n2 2 2 1\n" TEXT_PATCHES TEXT_JOINT},
    {"nor a version", "2 2 2 1\n" TEXT_PATCHES TEXT_JOINT "BOUNDARY 1\n1\n1 1\n"},
    {"GeoPDEs 0.7 with no version", "2 2 1\n" TEXT_PATCHES TEXT_JOINT},
    {"the wrong version", "# nurbs mesh v.2.1\n2 2 1 0\n" TEXT_PATCHES TEXT_JOINT,
     "is read as version 0.7"},
    {"a plane in 3D", "2 3 2 0 0\n" TEXT_LEFT TEXT_Z WEIGHTS "\n" TEXT_RIGHT TEXT_Z WEIGHTS "\n"},
    {"G+Smo", "<xml>" LEFT RIGHT WHOLE(JOINT) "</xml>"},
    {"fractions",
     "<xml>" PATCH(5, BASIS("", 1, ">0 0 1/3 2/3 2/3") BASIS("", 2, ">" KNOTS_2), ">" WEIGHTS,
                   "geoDim='2'>0 0 1 0 2 0 1/4 1 5/4 1 -9/-4 1 0 2 1 2 2 2") RIGHT "</xml>"},
    {"a comment first", "<!-- <a> -->\n<?xml version='1.0'?>\n<xml>" LEFT RIGHT "</xml>"},
    {"dashes", "<xml><!-- ---- two ---\n-- patches ---->" LEFT RIGHT "</xml>"},
    {"bare signs", "<xml>" LEFT RIGHT "<Function desc='a < b && c'>x>0 & y>0 &amp; z &q;</Function>"
                   "<String><![CDATA[<!-- & ]]></String></xml>"},
    {"by coordinates",
     "<xml>" PATCH(5, BASES, ">" WEIGHTS,
                   "geoDim='2' order='coordinates'>0 1 2 0.25 1.25 2.25 0 1 2 0 0 0 1 1 1 2 2 2")
         RIGHT "</xml>"},
    {"indices out of order",
     "<xml>" PATCH(5, BASIS("index='1'", 1, ">" KNOTS_1) BASIS("index='0'", 2, ">" KNOTS_2),
                   ">" WEIGHTS, LEFT_POINTS) RIGHT "</xml>",
     "as G+Smo does"},
    {"uniform knots", "<xml>" PATCH(5,
                                    BASIS("", 1, " mode='uniform' csize='3'>")
                                        BASIS("", 2, " mode='uniform' csize='3'>"),
                                    ">" WEIGHTS, LEFT_POINTS) RIGHT "</xml>"},
    {"Base64",
     "<xml>" PATCH(
         5,
         BASIS("", 1,
               " format='B64Float64'>AAAAAAAAAAAAAAAAAAAAAAAAAAAAAOA/AAAAAAAA8D8AAAAAAADwPw==")
             BASIS("", 2, " format='ASCII'>" KNOTS_2),
         " format='b64float32'>\n AAAAQAAAAEAAAABAAACAPwAAgD8AAIA/AAAAQAAAAEAAAABA\n",
         "geoDim='2' "
         "format='B64Float32'>AAAAAAAAAAAAAIA/AAAAAAAAAEAAAAAAAACAPgAAgD8AAKA/AACAPwAAEEAAAIA/"
         "AAAAAAAAAEAAAIA/AAAAQAAAAEAAAABA") RIGHT "</xml>"},
    {"an interface twice",
     "<xml>" LEFT RIGHT WHOLE(JOINT
                              "<interfaces name='seam'>6 1 5 2 0 1 0 1</interfaces>") "</xml>"},
    {"patches by their places",
     "<xml>" LEFT RIGHT WHOLE(
         "<interfaces>0 2 1 1 0 1 0 1</interfaces><boundary>0 1</boundary>") "</xml>",
     "counted from 0"},
    {"an unknown attribute",
     "<xml>" PATCH(5, BASES, " power='2'>" WEIGHTS, LEFT_POINTS) RIGHT "</xml>", "'power'"},
    {"GoTools", G2("200 1 0 0\n2 1", "", "")},
    {"GoTools in 3D, with a colour", G2("200 1 0 4 255 0 0 255\n3 1", " 10", " 5")},
};

const spelling *spelling_at(int position) {
  return position < SB_COUNT(spellings) ? &spellings[position] : NULL;
}
