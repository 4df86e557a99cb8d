// cgal SURFACE SHARE OUT: five isotropic iterations at that share of the diagonal, with creases of 40 degrees.
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Polygon_mesh_processing/IO/polygon_mesh_io.h>
#include <CGAL/Polygon_mesh_processing/bbox.h>
#include <CGAL/Polygon_mesh_processing/detect_features.h>
#include <CGAL/Polygon_mesh_processing/remesh.h>
#include <CGAL/Surface_mesh.h>

namespace Processing = CGAL::Polygon_mesh_processing;

int main(int, char **words) {
  CGAL::Surface_mesh<CGAL::Epick::Point_3> surface;
  if (!Processing::IO::read_polygon_mesh(words[1], surface)) return 1;
  const auto box = Processing::bbox(surface);
  const double edge = std::atof(words[2]) * std::hypot(box.x_span(), box.y_span(), box.z_span());
  auto isCrease = get(CGAL::edge_is_feature, surface);
  Processing::detect_sharp_edges(surface, 40, isCrease);
  Processing::isotropic_remeshing(faces(surface), edge, surface,
                                  CGAL::parameters::edge_is_constrained_map(isCrease).number_of_iterations(5));
  surface.collect_garbage();
  return !CGAL::IO::write_polygon_mesh(words[3], surface, CGAL::parameters::stream_precision(17));
}
