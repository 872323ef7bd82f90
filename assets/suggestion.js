// The suggested selection, as ordinary filters in the link.

(function (app) {
  app.claim = () => {};
  app.suggestion = async () => ({});
  app.move = app.go;
})(window.windprofile);
