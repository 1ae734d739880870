;;; emacs.el --- What Emacs shows of a file  -*- lexical-binding: t -*-

;; Each function opens call.py, and writes what it is shown to ../screen.

(require 'cl-lib)
(package-initialize)
(setq debug-on-error t)

(defun weave-await (condition)
  "Wait until CONDITION holds.  The caller ends a run that takes too long."
  (while (not (funcall condition))
    (accept-process-output nil 0.05)))

(defun weave-report (text)
  (write-region text nil "../screen"))

(defun weave-vc-annotate ()
  (require 'vc-annotate)
  (setq vc-git-annotate-switches "-w")
  (find-file "call.py")
  (vc-annotate buffer-file-name "HEAD")
  (with-current-buffer (cl-find "*Annotate" (buffer-list) :key #'buffer-name :test #'string-prefix-p)
    (weave-await (lambda () (not (get-buffer-process (current-buffer)))))
    (weave-report (buffer-string))))

(defun weave-magit ()
  (require 'magit)
  (find-file "call.py")
  (magit-blame-addition '("-w"))
  (weave-await (lambda () (not magit-blame-process)))
  (weave-report (mapconcat (lambda (overlay) (or (overlay-get overlay 'before-string) ""))
                           (overlays-in (point-min) (point-max)) "")))

(defun weave-eglot ()
  "The hover for the word `second'."
  (require 'eglot)
  (find-file "call.py")
  (let ((eglot-server-programs `((python-mode ,(getenv "WEAVE") "lsp")))
        (eglot-sync-connect t)
        shown)
    (apply #'eglot (eglot--guess-contact))
    (search-forward "sec")
    ;; Eglot drops a hover for a buffer that is in no window.
    (set-window-buffer nil (current-buffer))
    (eglot-hover-eldoc-function (lambda (text &rest _) (setq shown text)))
    (weave-await (lambda () shown))
    (weave-report shown)))
